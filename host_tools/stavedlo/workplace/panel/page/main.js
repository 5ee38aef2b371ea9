// Each module draws its own part of the page when the store changes. The relief must be first.

import "./relief.js";
import "./zoom.js";
import "./operating.js";
import "./top_bar.js";
import "./strip.js";
import "./banner.js";
import "./confirm.js";
import "./tools.js";
import "./inspector.js";
import "./journal.js";
import "./simulation.js";
import "./trains.js";
import "./stepping.js";
import "./lesson.js";
import "./numbers.js";
import "./stack.js";
import "./tabs.js";
import { connect } from "./connection.js";
import { chooseLanguage } from "./language.js";

chooseLanguage();
connect();

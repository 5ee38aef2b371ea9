// The editor. It shares the panel's store, language and fitting, and has its own texts.

import "./plan.js";
import "./card.js";
import "./writing.js";
import "./verdict.js";
import "./toolbar.js";
import "./trial.js";
import { chooseLanguage } from "./language.js";
import { open } from "./file.js";
import { offerTemplates } from "./templates.js";

chooseLanguage();
await open();
offerTemplates();

// Keeps the whole relief in view, until the operator zooms in.

import { byId } from "./dom.js";
import { keepFitted } from "./fitting.js";
import { watch } from "./store.js";

watch(["plan"], keepFitted(byId("relief"), byId("zoom-in"), byId("zoom-out")));

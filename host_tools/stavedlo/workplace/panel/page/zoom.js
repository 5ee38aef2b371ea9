// Fits the relief into its place, but never so small that it could not be read or touched.

import { byId } from "./dom.js";
import { picture } from "./relief.js";
import { watch } from "./store.js";

const FITTED_MIN = 0.56;
const FITTED_MAX = 1.6;
const STEP = 1.25;
const STEPS_MAX = 5;

let steps = 0;

function fit() {
  if (!picture()) return;
  const { width, height } = picture().viewBox.baseVal;
  const room = byId("relief").getBoundingClientRect();
  const fitted = Math.min((room.width - 2) / width, (room.height - 2) / height, FITTED_MAX);
  const scale = Math.max(fitted, FITTED_MIN) * STEP ** steps;
  picture().style.width = `${width * scale}px`;
  picture().style.height = `${height * scale}px`;
}

function zoom(by) {
  steps = Math.max(-STEPS_MAX, Math.min(STEPS_MAX, steps + by));
  fit();
}

byId("zoom-in").addEventListener("click", () => zoom(1));
byId("zoom-out").addEventListener("click", () => zoom(-1));
new ResizeObserver(fit).observe(byId("stage"));
watch(["plan"], fit);

// The controls of a simulated board: its time, corrupting it, starting it again, and saving what was done.

import { send } from "./connection.js";
import { byId, html, set } from "./dom.js";
import { say } from "./language.js";
import { store, watch } from "./store.js";

function build() {
  const button = (speed) =>
    html("button", { value: speed, onclick: () => send({ type: "speed", speed }) }, speed ? `${speed}×` : say("pause"));
  byId("speeds").replaceChildren(...(store.plan?.speeds ?? []).map(button));
  set(byId("save"), { download: `${store.plan?.name}.scenario` });
}

function draw() {
  const { speed, seconds } = store.simulation ?? {};
  byId("simulation").hidden = !store.simulation;
  byId("elapsed").textContent = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
  for (const button of byId("speeds").children) set(button, { "aria-pressed": String(Number(button.value) === speed) });
}

for (const type of ["corrupt", "restart"]) byId(type).addEventListener("click", () => send({ type }));
watch(["plan", "language"], build);
watch(["plan", "language", "simulation"], draw);

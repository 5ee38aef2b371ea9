// Trying the station with trains: the panel itself, in a frame, on a simulated board.

import { byId, html } from "./dom.js";
import { ask, inTurn } from "./draft.js";
import { say } from "./language.js";
import { store, update } from "./store.js";

const trial = byId("trial");

function show(isOn) {
  trial.querySelector("iframe")?.remove();
  if (isOn) trial.append(html("iframe", { src: "try/", title: say("try") }));
  trial.hidden = !isOn;
  byId("toolbar").inert = byId("desk").inert = isOn;
}

async function start() {
  if (store.review && !store.review.counts) update({ notice: { key: "mend_first" }, card: "verdict" });
  else if (await ask("start", { text: store.text })) show(true);
}

byId("try").addEventListener("click", () => inTurn(start));
byId("trial-end").addEventListener("click", () => {
  show(false);
  inTurn(() => ask("stop"));
});

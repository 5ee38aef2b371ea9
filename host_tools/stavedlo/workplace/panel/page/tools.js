// The strip under the relief: a command line, a hint, and the switch for the teaching aids.

import { send } from "./connection.js";
import { byId, set } from "./dom.js";
import { say } from "./language.js";
import { store, update, watch } from "./store.js";

const command = byId("command");

function hint() {
  set(byId("hint"), { "data-active": Boolean(store.route) });
  byId("hint").textContent = store.route ? say("hint_route", ...store.route) : say("hint_idle");
}

byId("command-form").addEventListener("submit", (event) => {
  event.preventDefault();
  if (command.value.trim()) send({ type: "command", text: command.value.trim() });
  command.value = "";
});
document.addEventListener("keydown", (event) => {
  if (event.key === "/" && !event.target.closest("input, select, dialog")) {
    event.preventDefault();
    command.focus();
  }
});
byId("aids").addEventListener("change", (event) => update({ aids: event.target.checked }));

watch(["plan", "route", "language", "isTouch"], hint);

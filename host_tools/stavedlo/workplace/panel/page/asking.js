// Asks for a train's number, a label or an exclusion, and sends it as the command that could have been typed.

import { send } from "./connection.js";
import { byId, set } from "./dom.js";
import { say } from "./language.js";
import { status, watch } from "./store.js";

const [dialog, input] = [byId("asking"), byId("asking-text")];
let question;

export function ask(asks) {
  question = asks;
  byId("asking-title").textContent = `${asks.verb} ${asks.element}: ${say(`ask_${asks.verb}`)}`;
  const isNumber = asks.verb === "VLAK";
  set(input, { maxlength: asks.length, inputmode: isNumber && "numeric", pattern: isNumber && "[0-9]*" }).value = asks.value;
  byId("asking-remove").hidden = !asks.value;
  dialog.showModal();
  input.select();
}

function answer(text) {
  const { verb, element, value } = question;
  dialog.close();
  if (text !== value) send({ type: "command", text: `${verb} ${element} ${verb === "VLAK" ? text || "-" : `"${text}"`}` });
}

byId("asking-form").addEventListener("submit", (event) => {
  event.preventDefault();
  answer(input.value.trim());
});
byId("asking-remove").addEventListener("click", () => answer(""));
byId("asking-no").addEventListener("click", () => dialog.close());
watch(["state", "isConnected"], () => status() !== "live" && dialog.close());
watch(["plan"], () => dialog.close());

// The route stack: the switch between PV and VZ, and a card with the entries.

import { send } from "./connection.js";
import { byId, html, refill, set } from "./dom.js";
import { say } from "./language.js";
import { status, store, update, watch } from "./store.js";

const command = (text) => () => send({ type: "command", text });

function button(label, key, text) {
  return html("button", { title: say(key), "aria-label": say(key), disabled: !text, onclick: text && command(text) }, label);
}

/** The board moves an entry before another, so going down is the next one coming up. */
function row({ number, command: words, waits }, place, entries) {
  const [before, after] = [entries[place - 1], entries[place + 1]];
  const buttons = [
    before ? button("↑", "stack_up", `EZ ${number} ${before.number}`) : button("UPO", "stack_now", "UPO"),
    button("↓", "stack_down", after && `EZ ${after.number} ${number}`),
    button("×", "stack_delete", `EZ< ${number}`),
  ];
  const obstacles = waits?.[store.language].join("; ");
  return html("li", {}, html("code", {}, `${number}. ${words}`), html("span", { class: "choice" }, buttons), obstacles && html("small", {}, obstacles));
}

function draw() {
  const { is_stacking: isStacking = false, stack = [] } = (status() === "live" && store.state.aids) || {};
  for (const mode of byId("stack-mode").children) {
    set(mode, { "aria-pressed": String((mode.value === "VZ") === isStacking), title: say(`stack_${mode.value}`) });
  }
  refill(byId("stack-entries"), [stack, store.language], () => stack.map(row));
  byId("stack-hint").textContent = isStacking ? (stack.length ? "" : say("stack_empty")) : say("stack_rests");
  const isShown = isStacking || stack.length > 0;
  if (byId("stack").hidden === isShown) {
    byId("stack").hidden = !isShown;
    update({ card: isShown ? "stack" : null, hasStack: isShown });
  }
}

for (const mode of byId("stack-mode").children) mode.addEventListener("click", command(mode.value));
watch(["state", "isConnected", "language"], draw);

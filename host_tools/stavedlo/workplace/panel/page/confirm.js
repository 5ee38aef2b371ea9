// A risky command lists its unmet conditions, and waits for asdf.

import { on, send } from "./connection.js";
import { byId, html } from "./dom.js";
import { say } from "./language.js";
import { showReply } from "./replies.js";
import { status, store, watch } from "./store.js";

const [dialog, word] = [byId("confirm"), byId("confirm-word")];
let risky, deadline, countdown;

const isTyped = () => word.value.trim().toLowerCase() === "asdf";

function ask({ command, lines }) {
  // If things got worse meanwhile, the board answers ASDF by asking again.
  if (command.toUpperCase() !== "ASDF") risky = command;
  const [will, ...conditions] = lines.slice(0, -1); // The last is the console's own prompt.
  byId("confirm-will").textContent = `${will}.`;
  byId("confirm-title").textContent = say("risky", risky);
  byId("confirm-lead").textContent = say(conditions.length ? "unmet" : "all_met");
  byId("confirm-conditions").replaceChildren(...conditions.map((line) => html("li", {}, line)));
  word.value = "";
  byId("confirm-yes").disabled = true;
  deadline = performance.now() + store.plan.confirm_seconds * 1000;
  if (!dialog.open) dialog.showModal();
  count();
}

function count() {
  const seconds = Math.ceil((deadline - performance.now()) / 1000);
  clearTimeout(countdown);
  byId("confirm-prompt").textContent = say("type_asdf", seconds);
  if (seconds > 0) countdown = setTimeout(count, 250);
  else {
    withdraw();
    showReply({ command: risky, word: "REFUSED", lines: [say("expired")] });
  }
}

function close() {
  clearTimeout(countdown);
  dialog.close();
}

function withdraw() {
  close();
  send({ type: "withdraw" });
}

word.addEventListener("input", () => (byId("confirm-yes").disabled = !isTyped()));
byId("confirm-form").addEventListener("submit", (event) => {
  event.preventDefault();
  if (!isTyped()) return;
  close();
  send({ type: "command", text: "ASDF" });
});
byId("confirm-no").addEventListener("click", withdraw);
dialog.addEventListener("cancel", withdraw);

on("reply", (reply) => reply.word === "CONFIRM" && ask(reply));
watch(["state", "isConnected"], () => status() !== "live" && close());
watch(["plan"], close);

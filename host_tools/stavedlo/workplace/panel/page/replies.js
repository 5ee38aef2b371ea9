// What became of this operator's last command.

import { on } from "./connection.js";
import { byId, html, set } from "./dom.js";
import { say } from "./language.js";
import { store, watch } from "./store.js";

const box = byId("reply");

/** A plain OK shows on the relief and in the journal, and needs no box. */
export function showReply({ command, word, lines }) {
  box.hidden = word === "CONFIRM" || (word === "OK" && !lines.length);
  set(box, { "data-word": word }).replaceChildren(
    html("button", { "aria-label": say("close"), onclick: hide }, "×"),
    html("h2", {}, command && word !== "OK" ? `${say(word)}: ${command}` : command || say(word)),
    word === "OK" ? html("pre", {}, lines.join("\n")) : html("ul", {}, lines.map((line) => html("li", {}, line))),
  );
}

function hide() {
  box.hidden = true;
}

on("reply", showReply);
on("no_train", ({ reason }) => showReply({ command: "", word: "REFUSED", lines: [say(reason)] }));
document.addEventListener("keydown", (event) => event.key === "Escape" && hide());
watch(["route", "menu"], () => (store.route || store.menu) && hide());
watch(["plan"], hide);

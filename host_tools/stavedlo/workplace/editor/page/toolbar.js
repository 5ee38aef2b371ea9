// The file's name and state, undo, saving, the notice under them, and on a phone the tabs.

import { byId, html, refill, set } from "./dom.js";
import { redo, undo } from "./draft.js";
import { isUnsaved, save } from "./file.js";
import { say } from "./language.js";
import { store, update, watch } from "./store.js";

const SHORTCUTS = { z: undo, y: redo, Z: redo, s: save };
const TABS = ["card", "writing", "verdict"];

function drawFile() {
  byId("file-name").textContent = store.file.split(/[\\/]/).at(-1);
  set(byId("file-state"), { "data-unsaved": isUnsaved() }).textContent = store.text && say(isUnsaved() ? "unsaved" : "saved");
  document.title = `${isUnsaved() ? "• " : ""}${store.file} – Stavědlo`;
  byId("undo").disabled = !store.done.length;
  byId("redo").disabled = !store.undone.length;
  byId("save").disabled = byId("try").disabled = !store.text;
}

function drawNotice() {
  byId("notice").hidden = !store.notice;
  byId("notice-text").textContent = store.notice ? say(store.notice.key, store.notice.details?.map((each) => each[store.language] ?? each).join("; ")) : "";
}

function drawTabs() {
  const count = store.review?.problems.length ?? 0;
  const tab = (card) => html("button", { "aria-pressed": String(card === store.card), "data-alarm": card === "verdict" && count > 0, onclick: () => update({ card }) }, say(`tab_${card}`, count));
  set(byId("desk"), { "data-open": store.card });
  refill(byId("tabs"), [store.card, count, store.language], () => TABS.map(tab));
}

document.addEventListener("keydown", (event) => {
  const action = (event.ctrlKey || event.metaKey) && !event.altKey && SHORTCUTS[event.shiftKey ? event.key.toUpperCase() : event.key.toLowerCase()];
  // A small field keeps its own undo, and hands its value over when it is left.
  if (!action || (action === save && !store.text) || (action !== save && event.target.matches("input:not([type=checkbox])"))) return;
  event.preventDefault();
  if (event.target.matches("input")) event.target.blur();
  action();
});
for (const [id, action] of Object.entries({ undo, redo, save })) byId(id).addEventListener("click", action);
byId("notice-close").addEventListener("click", () => update({ notice: null }));
watch(["file", "base", "text", "done", "undone", "savedText", "language"], drawFile);
watch(["notice", "language"], drawNotice);
watch(["card", "review", "language"], drawTabs);

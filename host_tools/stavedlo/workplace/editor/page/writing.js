// The text. Behind the transparent field lie its line numbers, the selection's lines, and each mistake at its line.

import { byId, html, refill } from "./dom.js";
import { type } from "./draft.js";
import { own, store, update, watch } from "./store.js";

const [field, rows] = [byId("text"), byId("rows")];
const WORD = /[^\s"'=,[\]{}]+/g;

function drawRows() {
  const selected = own(store.review?.relief?.elements, store.selected)?.lines ?? [];
  const problems = store.review?.problems ?? [];
  const row = (line, at) => {
    const here = problems.filter((problem) => problem.line === at + 1);
    const worst = here.find((problem) => !problem.is_warning) ?? here[0];
    const marks = { "data-selected": selected.includes(at + 1), "data-problem": worst && (worst.is_warning ? "warning" : "mistake") };
    return html("div", marks, html("i", {}, String(at + 1)), html("span", {}, line), worst && html("em", {}, worst.text[store.language]));
  };
  refill(rows, [store.text, selected, problems, store.language], () => store.text.split("\n").map(row));
  scroll();
}

function scroll() {
  rows.style.top = `${-field.scrollTop}px`;
  rows.style.setProperty("--shift", `${-field.scrollLeft}px`);
}

function bringIntoView(line) {
  const row = rows.children[line - 1];
  const isInView = row && row.offsetTop >= field.scrollTop && row.offsetTop + row.offsetHeight <= field.scrollTop + field.clientHeight;
  if (row && !isInView) field.scrollTop = row.offsetTop - field.clientHeight / 3;
}

export function goToLine(line) {
  const at = store.text.split("\n").slice(0, Math.max(0, line - 1)).reduce((sum, each) => sum + each.length + 1, 0);
  update({ card: "writing" });
  field.setSelectionRange(at, at);
  field.focus({ preventScroll: true });
  bringIntoView(line);
}

/** The relief follows the caret, wherever that stands on a name. */
function followCaret() {
  const caret = field.selectionStart;
  const start = field.value.lastIndexOf("\n", caret - 1) + 1;
  const words = field.value.slice(start).split("\n", 1)[0].matchAll(WORD);
  const word = [...words].find((found) => start + found.index <= caret && caret <= start + found.index + found[0].length);
  const name = word?.[0].replace(/^[<@]|[>+-]$/g, "");
  if (own(store.relief?.elements, name)) update({ selected: name });
}

/** After an edit or an undo, the text shows where it changed. */
function drawText() {
  drawRows();
  if (field.value === store.text) return;
  const { scrollTop, value } = field;
  let same = 0;
  while (same < value.length && value[same] === store.text[same]) same++;
  field.value = store.text;
  field.setSelectionRange(same, same);
  field.scrollTop = scrollTop;
  bringIntoView(store.text.slice(0, same).split("\n").length);
}

field.addEventListener("input", () => type(field.value));
field.addEventListener("scroll", scroll);
for (const event of ["click", "keyup"]) field.addEventListener(event, followCaret);
watch(["text"], drawText);
watch(["review", "selected", "language"], drawRows);
watch(["selected"], () => document.activeElement === field || bringIntoView(own(store.relief?.elements, store.selected)?.lines[0]));

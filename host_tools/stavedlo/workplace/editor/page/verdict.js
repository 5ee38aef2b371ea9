// What `stavedlo check` would say of the text.

import { byId, html, refill, set } from "./dom.js";
import { say } from "./language.js";
import { culprits } from "./plan.js";
import { store, update, watch } from "./store.js";
import { goToLine } from "./writing.js";

function item(problem) {
  const onclick = () => {
    update({ selected: culprits(problem)[0] ?? store.selected });
    goToLine(problem.line);
  };
  const place = problem.line > 0 && html("b", {}, say("line", problem.line));
  return html("li", { "data-problem": problem.is_warning ? "warning" : "mistake" }, html("button", { onclick }, place, problem.text[store.language]));
}

function draw() {
  if (!store.review) return;
  const { problems, counts } = store.review;
  const state = !counts ? "mistake" : problems.length ? "warning" : "sound";
  set(byId("summary"), { "data-problem": state }).textContent = say(`summary_${state}`, problems.length, ...(counts ?? []));
  refill(byId("problems"), [problems, store.language], () => problems.map(item));
}

watch(["review", "language"], draw);

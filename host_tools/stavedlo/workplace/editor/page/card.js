// What can be done to the selected element, or with none selected, to the station.

import { byId, html, refill } from "./dom.js";
import { edit } from "./draft.js";
import { say } from "./language.js";
import { culprits } from "./plan.js";
import { settings } from "./settings.js";
import { own, store, update, watch } from "./store.js";

const SIDES = ["left", "right"];
const ARROWS = { left: "◀", right: "▶" };
const WITH_TARGET = ["crossover", "link"];
const ROWS = ["track", "siding", "point", "crossover", "section", "main", "shunt", "link", "line", "derailer", "crossing"];
const NAME_LETTERS_MAX = 24;

function button(wanted, label, title) {
  const whole = { name: store.selected, ...wanted };
  const onclick = () => (WITH_TARGET.includes(wanted.verb) ? update({ picking: whole }) : edit(whole));
  const marks = { "data-verb": wanted.verb, "data-side": wanted.side, "data-facing": wanted.facing };
  return html("button", { ...marks, title, "aria-label": title, onclick }, label);
}

function buttons(verb, offers) {
  const what = say(`add_${verb}`);
  if (verb === "track" || verb === "crossing") return offers.includes(verb) ? [button({ verb }, say("add"), what)] : [];
  const sides = SIDES.filter((side) => offers.includes(verb) || offers.includes(`${verb} ${side}`));
  if (verb !== "main" && verb !== "shunt") return sides.map((side) => button({ verb, side }, say(side), `${what}: ${say(side)}`));
  return sides.map((side) => {
    const facings = SIDES.map((facing) => button({ verb, side, facing }, ARROWS[facing], `${what}: ${say(side)}, ${say(`facing_${facing}`)}`));
    return html("span", { class: "choice" }, html("span", { class: "quiet" }, say(side)), facings);
  });
}

function renaming({ own_name }) {
  const input = html("input", { id: "name", value: own_name, maxlength: NAME_LETTERS_MAX, "aria-label": say("name"), autocapitalize: "off", autocomplete: "off", spellcheck: "false" });
  const form = html("form", { class: "row" }, input, html("button", {}, say("rename")));
  const name = store.selected;
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    edit({ verb: "rename", name, target: input.value });
  });
  return form;
}

function elementCard(element, problems) {
  const rows = ROWS.map((verb) => [verb, buttons(verb, element.offers)]).filter(([, found]) => found.length);
  const others = element.offers.filter((verb) => /^(turn|flip|delete)/.test(verb));
  const word = (verb) => say(verb === "delete" && element.kind === "section" ? "delete_section" : verb);
  return [
    html("div", { class: "row head" }, html("h2", {}, say(`kind_${element.kind}`)), renaming(element), others.map((verb) => button({ verb }, word(verb)))),
    problems.map((problem) => html("p", { "data-problem": problem.is_warning ? "warning" : "mistake" }, problem.text[store.language])),
    rows.length && html("h3", {}, say("add_here")),
    html("div", { class: "fields" }, rows.map(([verb, found]) => html("div", { "data-wide": verb === "main" || verb === "shunt" }, html("span", {}, say(`add_${verb}`)), html("span", { class: "row" }, found)))),
    element.form ? [html("h3", {}, say("settings")), settings(store.relief.forms[element.form], element.values, store.selected)] : [],
  ];
}

function nextSteps() {
  return [html("h3", {}, say("next_steps")), html("p", { class: "quiet" }, say("next_steps_text")), html("pre", { id: "next-steps" }, store.commands.join("\n"))];
}

function stationCard({ forms, values, timing }) {
  return [
    html("div", { class: "row head" }, html("h2", {}, say("station"))),
    settings(forms[""], values, ""),
    nextSteps(),
    html("details", { open: byId("card").querySelector("details")?.open }, html("summary", {}, say("timing")), settings(forms.timing, timing, "", "timing")),
  ];
}

function draw() {
  const { relief, selected, review, language, notice } = store;
  if (!relief) return;
  const element = own(relief.elements, selected);
  const problems = review.problems.filter((problem) => culprits(problem).includes(selected));
  const focused = document.activeElement.closest("#card [id]")?.id;
  // After a refusal the fields go back to what the text says.
  const source = [selected, element ?? [relief.values, relief.timing], problems, language, notice?.details];
  refill(byId("card"), source, () => (element ? elementCard(element, problems) : stationCard(relief)));
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

watch(["relief", "review", "selected", "language", "notice"], draw);
watch(["selected"], () => byId("card").scrollTo(0, 0));

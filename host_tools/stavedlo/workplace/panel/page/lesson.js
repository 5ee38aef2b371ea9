// The list of lessons, and the card that leads a pupil through one.

import { send } from "./connection.js";
import { byId, html, set } from "./dom.js";
import { say } from "./language.js";
import { groups } from "./relief.js";
import { own, store, update, watch } from "./store.js";

const list = byId("lessons");
const lesson = () => store.simulation?.lesson;
let shownStep = "";

function fillList() {
  const titles = store.plan?.lessons ?? [];
  const options = titles.map((title, value) => html("option", { value }, `${value + 1}. ${title[store.language]}`));
  list.replaceChildren(html("option", { value: "" }, say("lessons")), ...options);
  list.hidden = !titles.length;
}

/** Once for each step, so that the pupil stays free to look elsewhere. */
function follow({ number, step, marks }) {
  if (shownStep === `${number}.${step}`) return;
  shownStep = `${number}.${step}`;
  const followed = own(store.plan.signals, marks[0]) ? marks[0] : null;
  update({ followed, inspected: followed ?? store.inspected });
}

function draw() {
  const now = lesson();
  set(byId("lesson"), { hidden: !now, "data-done": now?.is_done });
  for (const group of groups()) set(group, { "data-marked": Boolean(now && !now.is_done && now.marks.includes(group.dataset.name)) });
  if (!now) {
    shownStep = "";
    return;
  }
  const isOver = now.is_done && now.step === now.steps;
  const texts = {
    "lesson-title": `${now.number + 1}. ${now.title[store.language]} · ${now.step}/${now.steps}`,
    "lesson-lead": say(now.is_done ? "what_happened" : "your_turn"),
    "lesson-text": now.text[store.language],
    "lesson-next": say(isOver ? "next_lesson" : "go_on"),
  };
  for (const [id, text] of Object.entries(texts)) if (byId(id).textContent !== text) byId(id).textContent = text;
  byId("lesson-next").hidden = !now.is_done || (isOver && now.number + 1 === store.plan.lessons.length);
  byId("lesson-solve").hidden = now.is_done || !now.has_solution;
  byId("lesson-help").hidden = now.is_done || !/menu/.test(now.text.EN);
  follow(now);
}

function goOn() {
  const { number, step, steps } = lesson();
  byId("reply").hidden = true;
  send(step === steps ? { type: "lesson", number: number + 1 } : { type: "go_on" });
}

list.addEventListener("change", () => {
  if (list.value) send({ type: "lesson", number: Number(list.value) });
  list.value = "";
  scrollTo(0, 0);
});
byId("lesson-next").addEventListener("click", goOn);
byId("lesson-solve").addEventListener("click", () => send({ type: "solve" }));
byId("lesson-again").addEventListener("click", () => send({ type: "lesson", number: lesson().number }));
byId("lesson-close").addEventListener("click", () => send({ type: "close" }));

watch(["plan", "language"], fillList);
watch(["plan", "simulation", "language"], draw);

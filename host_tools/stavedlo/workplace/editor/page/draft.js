// The text with its history, and what the server makes of it.

import { store, update } from "./store.js";

const REVIEW_MS = 250;
// Typing without a longer pause is undone as one.
const TYPING_MS = 1000;
const HISTORY_MAX = 500;

Object.assign(store, {
  file: "",
  path: null,
  base: null, // How the file read when it was last seen. Null while there is none.
  text: "",
  savedText: "",
  templates: null,
  commands: [], // That take the saved file to a board.
  undone: [],
  done: [],
  review: null,
  relief: null, // Of the last text that could be drawn.
  selected: null,
  picking: null, // An edit that still needs its target.
  notice: null, // { key, details, isGood }
  card: "card",
});

let reviewTimer;
let typedAt = -Infinity;
let queue = Promise.resolve();

/** Null if there is no answer, or it is a refusal. The user has then been told why. */
export async function ask(job, request = {}) {
  let answer;
  try {
    const response = await fetch(job, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify({ ...request, path: store.path }) });
    answer = response.ok ? await response.json() : { error: [await response.text()] };
  } catch {
    answer = { refusal: "no_server" };
  }
  const key = answer.refusal ?? (answer.error && "error");
  if (key || store.notice?.key === "no_server") update({ notice: key ? { key, details: answer.error } : null });
  return key ? null : answer;
}

/** One job after another, so that each starts from the text that the last one left. */
export const inTurn = (job) => (queue = queue.then(job, job));

function show(review) {
  const relief = review.relief ?? store.relief;
  const isGone = store.selected && !Object.hasOwn(relief?.elements ?? {}, store.selected);
  update({ review, relief, selected: isGone ? null : store.selected });
}

function reviewSoon(delay) {
  clearTimeout(reviewTimer);
  reviewTimer = setTimeout(() => inTurn(async () => {
    const text = store.text;
    const review = await ask("review", { text });
    if (review && text === store.text) show(review);
  }), delay);
}

function remember(text, isNewStep) {
  update({ text, undone: [], done: isNewStep ? [...store.done.slice(-HISTORY_MAX), store.text] : store.done });
}

export function type(text) {
  remember(text, performance.now() - typedAt > TYPING_MS);
  typedAt = performance.now();
  reviewSoon(REVIEW_MS);
}

export function replace(text, { keepsHistory = true } = {}) {
  typedAt = -Infinity;
  remember(text, text !== store.text);
  update({ picking: null, ...(keepsHistory ? {} : { done: [] }) });
  reviewSoon(0);
}

function travel(from, to) {
  if (!store[from].length) return;
  typedAt = -Infinity;
  update({ text: store[from].at(-1), [from]: store[from].slice(0, -1), [to]: [...store[to], store.text], picking: null });
  reviewSoon(0);
}

export const undo = () => inTurn(() => travel("done", "undone"));
export const redo = () => inTurn(() => travel("undone", "done"));

export const edit = (wanted) =>
  inTurn(async () => {
    const text = store.text;
    update({ picking: null, notice: null });
    const answer = await ask("edit", { text, edit: wanted });
    if (!answer || text !== store.text) return; // What was typed meanwhile counts.
    typedAt = -Infinity;
    remember(answer.text, answer.text !== text);
    show(answer.review);
    if (wanted.verb !== "set") update({ selected: answer.selected });
  });

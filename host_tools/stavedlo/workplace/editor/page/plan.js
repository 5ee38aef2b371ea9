// The relief: what is clicked on it is selected, and mistakes are marked on it.

import { byId, set } from "./dom.js";
import { edit } from "./draft.js";
import { elementAt, keepFitted } from "./fitting.js";
import { say } from "./language.js";
import { own, store, update, watch } from "./store.js";

const room = byId("relief");
const fit = keepFitted(room, byId("zoom-in"), byId("zoom-out"));
let shownSvg = "";

export const parsed = (svg) => new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;

/** The elements that a mistake is about. */
export function culprits(problem) {
  const known = problem.names.map((names) => names.filter((name) => own(store.relief?.elements, name)));
  return known.find((names) => names.length) ?? [];
}

function paint() {
  if (store.relief && store.relief.svg !== shownSvg) {
    room.replaceChildren(parsed((shownSvg = store.relief.svg)));
    fit();
  }
  const isStale = Boolean(store.review && !store.review.relief);
  set(room, { "data-stale": isStale });
  for (const group of room.querySelectorAll(".element")) {
    const name = group.dataset.name;
    const about = (store.review?.problems ?? []).filter((problem) => culprits(problem).includes(name));
    set(group, {
      "data-selected": name === store.selected,
      "data-target": Boolean(store.picking) && name !== store.selected && own(store.relief.elements, name)?.offers.includes("track"),
      "data-problem": about.length > 0 && (about.every((problem) => problem.is_warning) ? "warning" : "mistake"),
    });
  }
  const guide = isStale ? "stale" : store.picking ? `pick_${store.picking.verb}` : store.selected || !store.relief ? "" : "click_something";
  set(byId("guide"), { "data-active": isStale || Boolean(store.picking) }).textContent = guide && say(guide);
}

function choose(group) {
  const name = group?.dataset.name ?? null;
  if (store.picking && name) edit({ ...store.picking, target: name });
  else if (store.picking) update({ picking: null });
  else update({ selected: name, card: "card" });
}

room.addEventListener("click", (event) => choose(elementAt(event)));
room.addEventListener("keydown", (event) => {
  const name = event.target.dataset.name;
  if (event.key === "Enter" || event.key === " ") choose(elementAt(event));
  else if (event.key === "Delete" && name && name === store.selected) byId("card").querySelector("[data-verb^=delete]")?.click();
  else return;
  event.preventDefault();
});
document.addEventListener("keydown", (event) => event.key === "Escape" && update({ picking: null }));
watch(["relief", "review", "selected", "picking", "language", "isTouch"], paint);

// Mouse, touch and keyboard on the relief: a start and a target make a route, and all else is in the menus.

import { send } from "./connection.js";
import { byId } from "./dom.js";
import { elementAt } from "./fitting.js";
import { closeMenu, openMenu } from "./menu.js";
import { groups } from "./relief.js";
import { elementState, own, status, store, update, watch } from "./store.js";

const MIDDLE_BUTTON = 1;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
// Going aside counts this much more than going ahead, so that the arrow keys keep to a track.
const SIDEWAYS_COST = 3;

const relief = byId("relief");

function point(group) {
  const name = group?.dataset.name ?? null;
  update({ pointed: name, inspected: name ?? store.inspected });
}

function middle(group) {
  const box = (group.querySelector(".track") ?? group.querySelector(".symbol") ?? group).getBoundingClientRect();
  return { x: box.left + box.width / 2, y: box.top + box.height / 2 };
}

/** `wanted` is the kind of route that this button starts, if the signal has a choice. */
function choose(group, wanted, place) {
  const { name, kind } = group.dataset;
  const starts = own(store.plan.signals, name)?.starts ?? [];
  const [verb, start] = store.route ?? [];
  const canStart = starts.length && status() === "live" && (store.state.aids.is_stacking || !elementState(name).routed);
  if (verb && (kind === "section" || kind === "line")) {
    send({ type: "route", verb, start, target: name });
    update({ route: null });
  } else if (canStart && name !== start) {
    update({ route: [starts.includes(wanted) ? wanted : starts[0], name] });
  } else {
    openMenu(name, place);
  }
}

function press(event, wanted) {
  const group = elementAt(event);
  closeMenu();
  point(group);
  if (group) choose(group, wanted, { x: event.clientX, y: event.clientY });
  else update({ route: null });
}

function neighbour(group, [right, down]) {
  const from = middle(group);
  const costs = groups().map((other) => {
    const [x, y] = [middle(other).x - from.x, middle(other).y - from.y];
    const ahead = x * right + y * down;
    return { other, cost: ahead > 1 ? ahead + SIDEWAYS_COST * Math.abs(x * down + y * right) : Infinity };
  });
  return costs.reduce((best, next) => (next.cost < best.cost ? next : best), { cost: Infinity }).other;
}

function key(event) {
  const group = elementAt(event);
  if (!group || event.ctrlKey || event.altKey || event.metaKey) return;
  if (event.key in ARROWS) neighbour(group, ARROWS[event.key])?.focus();
  else if (event.key === "Enter") choose(group, event.shiftKey ? "PC" : "VC", middle(group));
  else if (event.key === " " || event.key === "ContextMenu") openMenu(group.dataset.name, middle(group));
  else return;
  event.preventDefault();
}

relief.addEventListener("click", (event) => press(event, "VC"));
relief.addEventListener("auxclick", (event) => event.button === MIDDLE_BUTTON && press(event, "PC"));
// Else the middle button would begin to scroll.
relief.addEventListener("mousedown", (event) => event.button === MIDDLE_BUTTON && event.preventDefault());
relief.addEventListener("contextmenu", (event) => {
  event.preventDefault();
  point(elementAt(event));
  if (elementAt(event)) openMenu(elementAt(event).dataset.name, { x: event.clientX, y: event.clientY });
  else update({ route: null });
});
relief.addEventListener("keydown", key);
relief.addEventListener("focusin", (event) => event.target.matches(":focus-visible") && point(elementAt(event)));
// A finger does not hover: for it, the bar keeps the element that was touched last.
relief.addEventListener("pointerover", (event) => event.pointerType !== "touch" && point(elementAt(event)));
relief.addEventListener("pointerleave", (event) => event.pointerType !== "touch" && point(null));
document.addEventListener("keydown", (event) => event.key === "Escape" && update({ route: null }));

document.addEventListener("pointerdown", (event) => event.target.closest("#relief, #menu") || point(null));

watch(["plan"], () => {
  const isStillThere = groups().some((group) => group.dataset.name === store.inspected);
  update({ route: null, menu: null, pointed: null, inspected: isStillThere ? store.inspected : null });
});
watch(["state", "isConnected"], () => status() !== "live" && update({ route: null }));

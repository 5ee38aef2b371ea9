// Shows the server's drawing, and sets the attributes by which relief.css colours it.

import { byId, refill, set, svg } from "./dom.js";
import { inOrder } from "./signal_head.js";
import { details, elementState, own, status, store, watch } from "./store.js";

const LAMP_PITCH = 10;

export const picture = () => byId("relief").querySelector("svg");
export const groups = () => [...byId("relief").querySelectorAll(".element")];
export const groupOf = (name) => groups().find((group) => group.dataset.name === name);

function load() {
  const drawing = new DOMParser().parseFromString(store.plan.svg, "image/svg+xml").documentElement;
  drawing.querySelector(".element").before(svg("g", { class: "approach" }));
  byId("relief").replaceChildren(drawing);
  document.title = `${store.plan.name} – Stavědlo`;
}

/** A piece of track is on the branch in use unless a point is known to lie the other way. */
function isInUse(track) {
  return (track.dataset.when ?? "").split(" ").every((leg) => {
    const position = elementState(leg.slice(0, -1)).position;
    return position === leg.at(-1) || (position !== "+" && position !== "-");
  });
}

function paintTracks() {
  const area = (store.aids && details(store.menu ?? store.inspected)?.area) || [];
  const approach = [];
  for (const track of picture().querySelectorAll(".track[data-section]")) {
    const shown = elementState(track.dataset.section);
    const { colour, flashing } = isInUse(track) ? shown : { colour: shown.other_branches };
    set(track, { "data-colour": colour ?? "grey", "data-flashing": flashing, "data-frozen": shown.frozen });
    if (area.includes(track.dataset.section) && isInUse(track)) approach.push(track.getAttribute("d"));
  }
  refill(picture().querySelector(".approach"), approach, () => approach.map((d) => svg("path", { d })));
}

/** There is room only for the lamps that burn. The dock shows the whole head. */
function paintLamps(box, lamps) {
  const lit = inOrder(Object.keys(lamps));
  refill(box, lamps, () =>
    lit.map((lamp, place) => {
      const x = (place - (lit.length - 1) / 2) * LAMP_PITCH;
      const shared = { class: "lamp", "data-lamp": lamp, "data-lit": lamps[lamp] };
      return lamp.includes("bar")
        ? svg("rect", { ...shared, x: x - 4, y: -1.5, width: 8, height: 3 })
        : svg("circle", { ...shared, cx: x, r: 4 });
    }),
  );
}

function paintGroup(group) {
  const { name, kind } = group.dataset;
  const shown = elementState(name);
  const targets = store.route && String(store.focus?.route) === String(store.route) ? store.focus.targets : {};
  set(group, {
    "data-selected": name === store.menu || name === store.route?.[1],
    "data-target": own(targets, name) === true,
  });
  if (kind === "section") return;
  set(group, { "data-colour": shown.colour, "data-flashing": shown.flashing, "data-direction": shown.direction });
  if (kind === "point") set(group, { "data-position": shown.position ?? "none" });
  if (kind === "signal") set(group, { "data-aspect": shown.aspect ?? "stop", "data-ab": shown.ab, "data-passed": shown.passed });
  const box = group.querySelector(".lamps");
  if (box) paintLamps(box, (store.aids && shown.lamps) || {});
}

function paint() {
  if (!picture()) return;
  set(picture(), { "data-silent": status() !== "live" });
  paintTracks();
  groups().forEach(paintGroup);
}

watch(["plan"], load);
watch(["plan", "state", "focus", "isConnected", "aids", "route", "menu", "inspected"], paint);

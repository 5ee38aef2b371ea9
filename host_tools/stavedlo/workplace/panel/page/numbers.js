// Train numbers on the relief, and the backgrounds of elements that have a label or an exclusion.

import { refill, set, svg } from "./dom.js";
import { groupOf, groups, picture } from "./relief.js";
import { own, status, store, watch } from "./store.js";

const [DIGIT_WIDTH, PADDING, HEIGHT] = [8.5, 8, 17];
// Clear of a line's arrows, on the side away from its name.
const BELOW_A_LINE = 20;
// A simulated train is drawn on the track itself, so its number then stands above.
const ABOVE_A_TRAIN = 18;

const hasTrains = () => store.simulation?.trains.length > 0;

/** The middle of the longest piece of a section that is in use, or the end of a line. */
function spotOf(place) {
  const symbol = groupOf(place)?.querySelector(".symbol");
  if (groupOf(place)?.dataset.kind === "line") {
    const { e, f } = symbol.transform.baseVal.getItem(0).matrix;
    return { x: e, y: f + BELOW_A_LINE };
  }
  const tracks = [...picture().querySelectorAll(".track")].filter((track) => track.dataset.section === place);
  const worth = (track) => track.getTotalLength() * (track.dataset.colour === "grey" ? 0.001 : 1);
  const [longest] = tracks.sort((one, other) => worth(other) - worth(one));
  const middle = longest?.getPointAtLength(longest.getTotalLength() / 2);
  return middle && { x: middle.x, y: middle.y - (hasTrains() ? ABOVE_A_TRAIN : 0) };
}

function badge([place, trains]) {
  const [spot, text] = [spotOf(place), trains.map(({ number }) => number).join(" ")];
  if (!spot) return [];
  const width = text.length * DIGIT_WIDTH + PADDING;
  const x = Math.max(width / 2, Math.min(spot.x, picture().viewBox.baseVal.width - width / 2));
  return svg(
    "g",
    { class: "number", "data-place": place, "data-state": trains[0].state, transform: `translate(${x} ${spot.y})` },
    svg("rect", { x: -width / 2, y: -HEIGHT / 2, width, height: HEIGHT, rx: 2 }),
    svg("text", {}, text),
  );
}

function draw() {
  if (!picture()) return;
  const { numbers = [], notes = {} } = (status() === "live" && store.state.aids) || {};
  for (const group of groups()) set(group, { "data-note": own(notes, group.dataset.name) });
  const byPlace = new Map();
  for (const train of numbers) byPlace.set(train.place, [...(byPlace.get(train.place) ?? []), train]);
  const layer = picture().querySelector(".numbers") ?? picture().appendChild(svg("g", { class: "numbers" }));
  refill(layer, [numbers, hasTrains()], () => [...byPlace].map(badge));
}

watch(["plan", "state", "isConnected"], draw);

// A signal as the driver sees it.

import { svg } from "./dom.js";
import { say } from "./language.js";

const TOP_TO_BOTTOM = ["yellow", "green", "red", "white", "blue", "yellow2", "yellow_bar", "green_bar", "green_bar2"];
const WIDTH = 40;
const PITCH = { round: 28, bar: 12 };

export const inOrder = (lamps) => TOP_TO_BOTTOM.filter((lamp) => lamps.includes(lamp));

/** `lit` says how each lamp that burns does so. */
export function signalHead(lamps, lit) {
  let y = 6;
  const lenses = inOrder(lamps).map((lamp) => {
    const shared = { class: "lens", "data-lamp": lamp, "data-lit": lit[lamp] };
    const name = svg("title", {}, say(`lamp_${lamp}`));
    const isBar = lamp.includes("bar");
    y += isBar ? PITCH.bar : PITCH.round;
    return isBar
      ? svg("rect", { ...shared, x: 7, y: y - 8, width: WIDTH - 14, height: 6, rx: 3 }, name)
      : svg("circle", { ...shared, cx: WIDTH / 2, cy: y - PITCH.round / 2, r: 11 }, name);
  });
  return svg(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${y + 30}`, width: WIDTH, height: y + 30 },
    svg("rect", { class: "mast", x: WIDTH / 2 - 3, y, width: 6, height: 30 }),
    svg("rect", { class: "shield", x: 1, y: 1, width: WIDTH - 2, height: y + 5, rx: 14 }),
    lenses,
  );
}

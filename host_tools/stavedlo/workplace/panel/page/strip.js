// The strip under the top bar: every running time, and the other panels of a line.

import { byId, html, refill } from "./dom.js";
import { status, store, watch } from "./store.js";

function drawTimes() {
  const lines = (status() === "live" ? (store.times ?? []) : []).map((time) => time[store.language]);
  refill(byId("times"), lines, () => lines.map((line) => html("li", {}, line)));
}

function link({ name, host, port, is_own }) {
  const computer = host?.includes(":") ? `[${host}]` : (host ?? location.hostname);
  return html("a", { class: "button", href: `http://${computer}:${port}/`, "aria-current": is_own && "page" }, name);
}

function drawPanels() {
  const panels = store.panels?.length > 1 ? store.panels : [];
  refill(byId("panels"), panels, () => panels.map(link));
}

watch(["times", "state", "isConnected", "language"], drawTimes);
watch(["panels"], drawPanels);

// The simulated trains: on the relief, and in a list with their drivers' orders.

import { send } from "./connection.js";
import { byId, html, refill, svg } from "./dom.js";
import { say } from "./language.js";
import { picture } from "./relief.js";
import { store, watch } from "./store.js";

const trains = () => (store.isConnected && store.simulation?.trains) || [];

function onRelief({ name, body, mode }) {
  const head = body.at(-1);
  const behind = body.findLast(([x, y]) => x !== head[0] || y !== head[1]);
  if (!behind) return [];
  const degrees = (Math.atan2(head[1] - behind[1], head[0] - behind[0]) * 180) / Math.PI;
  const [x, y] = [head[0] + (head[0] > behind[0] ? -11 : 11), head[1]];
  return svg(
    "g",
    { class: "rolling-stock", "data-mode": mode },
    svg("path", { class: "carriages", d: `M${body.join("L")}` }),
    svg("path", { class: "engine", d: "M0 0L-6 -7H-21V7H-6Z", transform: `translate(${head}) rotate(${degrees})` }),
    svg("text", { x, y: y - Math.sin((degrees * Math.PI) / 180) * 11 }, name.slice(-2)),
  );
}

function inList({ name, mode, unseen, dirty }) {
  const orders = mode === "wrecked" ? ["remove"] : [mode === "held" ? "go" : "stop", "reverse", "on", "remove"];
  const button = (order) => html("button", { onclick: () => send({ type: "train", order, name }) }, say(`order_${order}`));
  const toggle = ([order, checked]) =>
    html("label", {}, html("input", { type: "checkbox", checked, onclick: () => send({ type: "train", order, name }) }), say(`order_${order}`));
  const quirks = html("span", { class: "quirks" }, Object.entries({ unseen, dirty }).map(toggle));
  const doing = html("span", { class: "doing" });
  return html("li", {}, html("b", {}, say("train", name)), doing, html("span", { class: "choice" }, orders.map(button)), quirks);
}

function draw() {
  const overlay = picture()?.querySelector(".overlay");
  const drawn = [...trains(), ...((store.isConnected && store.simulation?.sketched) || [])];
  if (overlay) refill(overlay, drawn, () => drawn.map(onRelief));
  // The buttons stay while speeds change, or a click could not finish on the one where it began.
  const rows = trains().map(({ name, mode, unseen, dirty }) => [name, mode === "held", mode === "wrecked", unseen, dirty]);
  refill(byId("trains"), [rows, store.language], () => trains().map(inList));
  byId("trains").querySelectorAll(".doing").forEach((node, place) => {
    const { mode, kmh, sections } = trains()[place];
    const doing = kmh || mode === "held" || mode === "wrecked" ? mode : "waiting";
    node.textContent = [say(`mode_${doing}`), kmh && `${kmh} km/h`, sections[0]].filter(Boolean).join(" · ");
  });
  byId("no-trains").hidden = drawn.length > 0;
}

watch(["plan", "simulation", "isConnected", "language"], draw);

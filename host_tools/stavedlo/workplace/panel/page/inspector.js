// The element last pointed at: its state, why it is so, and for a signal its lamps and approach area.

import { byId, html, refill } from "./dom.js";
import { say } from "./language.js";
import { groupOf } from "./relief.js";
import { signalHead } from "./signal_head.js";
import { details, elementState, own, status, store, watch } from "./store.js";

const list = (lines) => html("ul", {}, lines.map((line) => html("li", {}, line)));
const quiet = (key) => [html("p", { class: "quiet" }, say(key))];

function explanation({ facts, causes, area }, kind) {
  return [
    list(facts),
    causes.length ? [html("h3", {}, say(kind === "signal" ? "why_stop" : "why")), list(causes)] : [],
    area.length ? [html("h3", {}, say("area")), html("p", { id: "area" }, area.map((name) => html("span", {}, name)))] : [],
  ];
}

function draw() {
  const name = store.menu ?? store.inspected;
  const { kind, type } = (name && groupOf(name)?.dataset) || {};
  const [known, lamps, lit] = [details(name), own(store.plan?.signals, name)?.lamps, elementState(name).lamps ?? {}];
  byId("inspector-title").textContent = kind ? say(`kind_${type === "derailer" ? type : kind}`, name) : say("element");
  refill(byId("head"), [lamps, lit, store.language], () => (lamps?.length ? [signalHead(lamps, lit)] : []));
  refill(byId("explanation"), [known, kind, status(), store.language], () => {
    if (!kind) return quiet("point_at");
    if (status() !== "live") return quiet("unknown");
    return known ? explanation(known, kind) : [];
  });
}

watch(["plan", "state", "focus", "isConnected", "menu", "inspected", "language"], draw);

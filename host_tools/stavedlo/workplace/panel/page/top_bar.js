// The top bar of annex D.

import { byId, set } from "./dom.js";
import { own, status, store, watch } from "./store.js";

/** D.1.4: the element under the cursor, for as long as its menu is open too. D.1.9: with its station. */
function draw() {
  const name = store.menu ?? store.pointed ?? store.followed;
  const label = name && store.plan ? `${store.plan.title} ${name}` : "";
  const line = label && status() === "live" ? own(store.state.bars, name) : undefined;
  byId("bar-element").textContent = label;
  set(byId("bar-time"), { "data-colour": line?.colour }).textContent = line?.text.slice(label.length) ?? "";
}

/** D.1.6. */
function tick() {
  const now = new Date();
  const date = `${now.getDate()}. ${now.getMonth() + 1}. ${now.getFullYear()}`;
  byId("bar-clock").textContent = `${date}\u2003${now.toLocaleTimeString("en-GB")}`;
  setTimeout(tick, 1000 - now.getMilliseconds());
}

watch(["menu", "pointed", "followed", "plan", "state", "isConnected"], draw);
tick();

// Says why the relief cannot be trusted or used just now.

import { send } from "./connection.js";
import { byId, set } from "./dom.js";
import { say } from "./language.js";
import { status, store, watch } from "./store.js";

function draw() {
  const unpowered = status() === "live" && store.state.unpowered.join(", ");
  const passed = status() === "live" && store.state.passed.join(", ");
  const reason = status() === "live" ? (store.state.starting && "starting") || (passed && "passed") || (unpowered && "unpowered") : status();
  set(byId("banner"), { hidden: !reason, "data-status": reason });
  byId("banner-text").textContent = reason ? say(`status_${reason}`, passed || unpowered || store.state?.cause[store.language]) : "";
  byId("banner-start").hidden = reason !== "starting";
  byId("banner-passed").hidden = reason !== "passed";
  byId("banner-restart").hidden = !(reason === "fault" && store.simulation);
}

byId("banner-start").addEventListener("click", () => send({ type: "command", text: "START" }));
byId("banner-passed").addEventListener("click", () => send({ type: "command", text: `VNPN< ${store.state.passed[0]}` }));
byId("banner-restart").addEventListener("click", () => send({ type: "restart" }));
watch(["state", "isConnected", "language"], draw);

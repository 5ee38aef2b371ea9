// Says why the relief cannot be trusted or used just now.

import { send } from "./connection.js";
import { byId, set } from "./dom.js";
import { say } from "./language.js";
import { status, store, watch } from "./store.js";

function draw() {
  const unpowered = status() === "live" && store.state.unpowered.join(", ");
  const reason = status() === "live" ? (store.state.starting && "starting") || (unpowered && "unpowered") : status();
  set(byId("banner"), { hidden: !reason, "data-status": reason });
  byId("banner-text").textContent = reason ? say(`status_${reason}`, unpowered || store.state?.cause[store.language]) : "";
  byId("banner-start").hidden = reason !== "starting";
  byId("banner-restart").hidden = !(reason === "fault" && store.simulation);
}

byId("banner-start").addEventListener("click", () => send({ type: "command", text: "START" }));
byId("banner-restart").addEventListener("click", () => send({ type: "restart" }));
watch(["state", "isConnected", "language"], draw);

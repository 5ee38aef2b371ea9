// A phone has room for one card of the dock at a time. The stylesheet shows these tabs only there.

import { byId, html, refill, set } from "./dom.js";
import { say } from "./language.js";
import { store, update, watch } from "./store.js";

function draw() {
  const cards = [...byId("dock").children].filter((card) => !card.hidden);
  const open = cards.find((card) => card.id === store.card) ?? cards[0];
  const tab = ({ id }) => html("button", { "aria-pressed": String(id === open.id), onclick: () => update({ card: id }) }, say(`tab_${id}`));
  for (const card of byId("dock").children) set(card, { "data-open": card === open });
  refill(byId("tabs"), [cards.map((card) => card.id), open.id, store.language], () => cards.map(tab));
}

watch(["listing"], () => store.listing && update({ card: "stepping" }));
watch(["card", "plan", "simulation", "listing", "hasStack", "language"], draw);

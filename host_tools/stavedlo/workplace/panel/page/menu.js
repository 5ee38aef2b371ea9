// An element's menu, and the choice between several paths to one target.

import { ask } from "./asking.js";
import { on, send } from "./connection.js";
import { byId, html, set } from "./dom.js";
import { say } from "./language.js";
import { groupOf } from "./relief.js";
import { details, status, store, update, watch } from "./store.js";

const GAP = 10;
// Far enough below the cursor to leave its track in view.
const DROP = 34;
const menu = byId("menu");
let place, ways;
let shown = "";

export function openMenu(name, at, choice = null) {
  [place, ways, shown] = [at, choice, ""];
  menu.hidden = true;
  update({ menu: name, inspected: name, route: null });
  draw();
}

export function closeMenu() {
  const group = menu.contains(document.activeElement) && groupOf(store.menu);
  update({ menu: null });
  if (group) group.focus({ preventScroll: true });
}

function item({ code, text, key, detail, risky, starts, asks, send: message }) {
  const onclick = () => {
    const name = store.menu;
    closeMenu();
    if (starts) update({ route: [starts, name] });
    else if (asks) ask(asks);
    else send(message);
  };
  const attributes = { role: "menuitem", "data-code": code, "data-risky": risky, onclick };
  return html("button", attributes, code && html("b", {}, code), html("span", {}, text ?? say(key, detail, say(`lamp_${detail}`))));
}

function entries(known) {
  if (ways) {
    const asItem = ({ command, is_allowed }) =>
      item({ code: command, text: say(is_allowed ? "way_open" : "way_closed"), send: { type: "command", text: command } });
    return [html("p", {}, say("which_way")), ...ways.map(asItem)];
  }
  const group = (title, items) => (items.length ? [html("h3", {}, title), ...items.map(item)] : []);
  return [
    ...(known.menu.length ? known.menu.map(item) : [html("p", {}, say("nothing_offered"))]),
    ...group(say("kind_section", known.section), known.section_menu),
    ...group(say("notes"), known.aids_menu ?? []),
    ...group(say("trackside"), known.trackside ?? []),
  ];
}

function draw() {
  if (!["live", "fault"].includes(status())) update({ menu: null });
  const known = store.menu && details(store.menu);
  if (!known) {
    menu.hidden = true;
    return;
  }
  const wanted = entries(known);
  const texts = wanted.map((entry) => entry.textContent);
  // Under the cursor no item may move, or a click could land on another command.
  if (!menu.hidden && menu.matches(":hover")) {
    for (const button of menu.querySelectorAll("button")) set(button, { disabled: !texts.includes(button.textContent) });
    shown = "";
  } else if (menu.hidden || shown !== String(texts)) {
    shown = String(texts);
    show(wanted);
  }
}

function show(wanted) {
  const focused = menu.hidden ? null : document.activeElement.textContent;
  menu.replaceChildren(html("h2", {}, store.menu), ...wanted);
  set(menu, { hidden: false, tabindex: -1, "aria-label": store.menu });
  const top = byId("bar").offsetHeight;
  menu.style.left = `${Math.max(0, Math.min(place.x - GAP, innerWidth - menu.offsetWidth - GAP))}px`;
  menu.style.top = `${Math.max(top, Math.min(place.y + DROP, innerHeight - menu.offsetHeight - GAP))}px`;
  (wanted.find((entry) => entry.matches("button") && entry.textContent === focused) ?? menu).focus();
}

menu.addEventListener("keydown", (event) => {
  const buttons = [...menu.querySelectorAll("button:enabled")];
  const at = buttons.indexOf(document.activeElement);
  if (event.key === "ArrowDown") buttons[(at + 1) % buttons.length]?.focus();
  else if (event.key === "ArrowUp") buttons.at(Math.max(at, 0) - 1)?.focus();
  else if (event.key === "Escape" || event.key === "Tab") closeMenu();
  else return;
  event.preventDefault();
});
menu.addEventListener("contextmenu", (event) => event.preventDefault());
document.addEventListener("pointerdown", (event) => menu.contains(event.target) || closeMenu());

on("choice", ({ target, ways }) => {
  const { left, bottom } = groupOf(target).getBoundingClientRect();
  openMenu(target, { x: left, y: bottom }, ways);
});
watch(["menu", "focus", "state", "isConnected", "language"], draw);

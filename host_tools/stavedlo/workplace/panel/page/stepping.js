// Steps through a scenario, and shows how each of its lines turned out.

import { send } from "./connection.js";
import { byId, html, refill, set } from "./dom.js";
import { say } from "./language.js";
import { showReply } from "./replies.js";
import { own, store, update, watch } from "./store.js";

// In Base64 it must fit the server's limit for a message.
const FILE_KB_MAX = 48;
const PLAY_STEP_MS = 900;
const [figures, shelf, listing] = [byId("figures"), byId("shelf"), byId("listing")];
let player = null;

function play(isOn) {
  clearInterval(player);
  const step = () => store.simulation?.stepping?.busy || send({ type: "step" });
  player = isOn ? setInterval(step, PLAY_STEP_MS) : null;
  set(byId("stepping-play"), { "aria-pressed": String(isOn) });
}

function fillList(list, holdsFigures) {
  const groups = new Map();
  (store.plan?.shelf ?? []).forEach(({ group, is_figure, title }, value) => {
    if (is_figure === holdsFigures) groups.set(group, [...(groups.get(group) ?? []), html("option", { value }, title[store.language])]);
  });
  const filled = [...groups].map(([name, options]) => html("optgroup", { label: holdsFigures ? say(`with_${name}`) : name }, options));
  list.replaceChildren(html("option", { value: "" }, say(list.dataset.label)), ...filled);
  list.hidden = !groups.size;
}

function fillShelf() {
  fillList(figures, true);
  fillList(shelf, false);
  byId("upload").hidden = figures.hidden;
}

function line(text, number, { next, outcomes, replies }) {
  const outcome = outcomes[number];
  const passed = /^\s*expect\b/i.test(text) ? "met" : "done";
  const mark = number === next ? "next" : outcome === undefined ? null : outcome ? "failed" : passed;
  const remark = outcome || (replies[number] === "OK" ? "" : replies[number]);
  const attributes = { "data-mark": mark, class: text.trim().startsWith("#") && "comment" };
  return html("li", attributes, text || "\u00a0", remark && html("small", {}, remark));
}

/** The cursor is on the button, so the top bar and the dock go to the signal that the scenario is about. */
function follow(progress) {
  const done = Object.keys(progress?.outcomes ?? {}).map((number) => store.listing.lines[number - 1]);
  const words = done.flatMap((text) => text.split("#")[0].trim().split(/\s+/).slice(1, 3));
  const followed = words.findLast((word) => own(store.plan.signals, word)) ?? null;
  if (followed !== store.followed) update({ followed, inspected: followed ?? store.inspected });
}

function draw() {
  const progress = store.listing && store.simulation?.stepping;
  if (!store.simulation?.lesson) follow(progress);
  byId("stepping").hidden = !progress;
  byId("journal").hidden = Boolean(progress);
  set(byId("accident"), { hidden: !progress?.accident }).textContent = progress?.accident ?? "";
  if (!progress?.next || progress.accident) play(false);
  if (!progress) return;
  byId("stepping-name").textContent = store.listing.name;
  byId("stepping-step").disabled = byId("stepping-play").disabled = progress.next === null;
  const before = listing.firstChild;
  refill(listing, [store.listing, progress], () => store.listing.lines.map((text, at) => line(text, at + 1, progress)));
  const current = listing.querySelector("[data-mark=next]") ?? [...listing.querySelectorAll("[data-mark]")].at(-1);
  if (current && before !== listing.firstChild) listing.scrollTop = current.offsetTop - listing.clientHeight * 0.65;
}

async function upload(file) {
  if (file.size > FILE_KB_MAX * 1000) {
    showReply({ command: file.name, word: "ERROR", lines: [say("too_big", FILE_KB_MAX)] });
    return;
  }
  const bytes = new Uint8Array(await file.arrayBuffer());
  const data = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  send({ type: "upload", name: file.name.slice(0, 100), data });
}

for (const list of [figures, shelf]) {
  list.addEventListener("change", () => {
    if (list.value) send({ type: "scenario", entry: Number(list.value) });
    list.value = "";
  });
}
byId("upload").addEventListener("click", () => byId("upload-file").click());
byId("upload-file").addEventListener("change", async ({ target }) => {
  if (target.files.length) await upload(target.files[0]);
  target.value = "";
});
byId("stepping-step").addEventListener("click", () => send({ type: "step" }));
byId("stepping-play").addEventListener("click", () => play(!player));
byId("stepping-close").addEventListener("click", () => send({ type: "close" }));

watch(["plan", "language"], fillShelf);
watch(["listing", "simulation"], draw);
watch(["isConnected"], () => play(false));

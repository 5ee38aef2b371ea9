// What every operator has done, and what the interlocking has remarked. The newest is on top.

import { on } from "./connection.js";
import { byId, html } from "./dom.js";
import { say } from "./language.js";
import { store, watch } from "./store.js";

const ENTRIES_MAX = 100;
let entries = [];

function who(operator) {
  const [number] = operator.split(".");
  if (number === "terminal") return say("terminal");
  if (number === "lesson") return say("by_lesson");
  return number && Number(number) !== store.plan.operator ? say("operator", number) : "";
}

function describe(entry) {
  switch (entry.kind) {
    case "command":
    case "action":
      return [
        html("code", {}, entry.text),
        entry.word && html("span", { "data-word": entry.word }, say(entry.word)),
        html("span", { class: "quiet" }, who(entry.operator)),
      ];
    case "notice":
      return entry.texts[store.language];
    case "accident":
      return say(entry.key, entry.trains.join(", "), entry.place);
    default:
      return say(entry.kind);
  }
}

function draw() {
  const row = (entry) => {
    const time = html("time", {}, new Date(entry.time * 1000).toLocaleTimeString("en-GB"));
    return html("li", { "data-kind": entry.kind }, time, describe(entry));
  };
  byId("log").replaceChildren(...entries.map(row));
}

on("open", () => {
  entries = [];
  draw();
});
on("log", (more) => {
  entries = [...more.reverse(), ...entries].slice(0, ENTRIES_MAX);
  draw();
});
watch(["language"], draw);

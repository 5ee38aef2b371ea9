// A form for the keys of one table. The server lists them, so one that has no words here shows as it is written.

import { html } from "./dom.js";
import { edit } from "./draft.js";
import { say } from "./language.js";
import { TEXTS } from "./texts.js";

const worded = (prefix, key) => (Object.hasOwn(TEXTS, `${prefix}_${key}`) ? say(`${prefix}_${key}`) : String(key));

/** Each gives its control, and how to read the value. Null is the default, which is not written down. */
const CONTROLS = {
  boolean(field, value) {
    const box = html("input", { type: "checkbox", checked: value ?? field.default ?? false });
    return [box, () => (box.checked === (field.default ?? false) ? null : box.checked)];
  },
  choice(field, value) {
    const chosen = String(value ?? field.default).toLowerCase();
    const option = (each, at) => html("option", { value: at, selected: String(each).toLowerCase() === chosen }, worded("value", each));
    const list = html("select", {}, field.default === null && html("option", { value: "" }, say("usual")), field.choices.map(option));
    return [list, () => field.choices[list.value] ?? null];
  },
  ticks(field, value) {
    const boxes = field.choices.map((each) => html("input", { type: "checkbox", id: `tick-${each}`, checked: Array.isArray(value) && value.includes(each) }));
    const labels = boxes.map((box, at) => html("label", {}, box, worded("value", field.choices[at])));
    const ticked = () => field.choices.filter((_, at) => boxes[at].checked);
    return [html("span", { class: "row" }, labels), () => (ticked().length ? ticked() : null)];
  },
  typed(field, value) {
    const isNumber = field.kind === "integer" || field.kind === "number";
    const box = html("input", { value: [value ?? []].flat().join(" "), placeholder: field.default, inputmode: isNumber && "decimal", autocapitalize: "off", autocomplete: "off" });
    const number = (text) => (Number.isFinite(Number(text.replace(",", "."))) ? Number(text.replace(",", ".")) : text);
    const read = (text) => (!text ? null : isNumber ? number(text) : field.kind === "words" ? text.split(/[\s,]+/) : text);
    return [box, () => read(box.value.trim())];
  },
};

export function settings(form, values, name, ...table) {
  const row = (field) => {
    const [control, read] = (CONTROLS[field.kind] ?? CONTROLS.typed)(field, values[field.key]);
    const key = [...table, field.key];
    control.id = `key-${key.join("-")}`;
    control.addEventListener("change", () => edit({ verb: "set", name, key, value: read() }));
    const title = `${field.key}: ${field.about}`;
    return html("div", { "data-whole": field.kind === "ticks" }, html("label", { for: control.id, title }, worded("key", field.key)), control);
  };
  return html("div", { class: "fields" }, form.map(row));
}

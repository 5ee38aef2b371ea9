// Starting from a template. It replaces the text, which undo brings back.

import { byId, html } from "./dom.js";
import { replace } from "./draft.js";
import { say } from "./language.js";
import { parsed } from "./plan.js";
import { store, update } from "./store.js";

const dialog = byId("templates");

function choice({ key, text, svg }) {
  const onclick = () => {
    dialog.close();
    update({ selected: null });
    replace(text);
  };
  const picture = parsed(svg);
  picture.querySelector(".title").remove();
  return html("button", { "data-template": key, onclick }, html("b", {}, say(`template_${key}`)), html("span", { inert: true }, picture));
}

function show() {
  byId("template-list").replaceChildren(...store.templates.map(choice));
  dialog.showModal();
}

export function offerTemplates() {
  if (store.templates && !store.text.trim()) show();
}

byId("new").addEventListener("click", show);
byId("templates-close").addEventListener("click", () => dialog.close());
dialog.addEventListener("close", () => byId("template-list").replaceChildren());

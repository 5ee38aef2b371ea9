// Chooses the language, remembers it in this browser, and puts texts into it.

import { byId, set } from "./dom.js";
import { store, update, watch } from "./store.js";
import { TEXTS } from "./texts.js";

const LANGUAGES = ["EN", "CS"];
const REMEMBERED = "stavedlo.language";

/** A text that speaks of clicks or keys has a twin for fingers, whose key ends in _touch. */
export function say(key, ...values) {
  const text = ((store.isTouch && TEXTS[`${key}_touch`]) || TEXTS[key])?.[LANGUAGES.indexOf(store.language)] ?? key;
  return text.replace(/\{(\d)\}/g, (_, place) => values[place]);
}

function draw() {
  document.documentElement.lang = store.language.toLowerCase();
  for (const node of document.querySelectorAll("[data-text]")) node.textContent = say(node.dataset.text);
  for (const node of document.querySelectorAll("[data-label]")) {
    const label = say(node.dataset.label);
    set(node, { "aria-label": label, [node.matches("input") ? "placeholder" : "title"]: label });
  }
  for (const button of byId("languages").children) {
    set(button, { "aria-pressed": String(button.value === store.language) });
  }
}

/** A browser that is set to keep no site data throws at the first touch of its storage. */
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

export function chooseLanguage() {
  const usual = /^(cs|sk)\b/.test(navigator.language) ? "CS" : "EN";
  const remembered = withStorage((storage) => storage.getItem(REMEMBERED));
  update({ language: LANGUAGES.includes(remembered) ? remembered : usual });
  draw();
}

for (const button of byId("languages").children) {
  button.addEventListener("click", () => {
    withStorage((storage) => storage.setItem(REMEMBERED, button.value));
    update({ language: button.value });
  });
}
document.addEventListener("pointerdown", (event) => event.pointerType === "touch" && update({ isTouch: true }));
watch(["language", "isTouch"], draw);

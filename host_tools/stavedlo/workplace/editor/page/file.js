// Opens and saves the file, and takes in what another program does to it meanwhile.

import { ask, inTurn, replace } from "./draft.js";
import { store, update } from "./store.js";

const LOOK_MS = 2000;

export const isUnsaved = () => store.text !== store.savedText || (store.base === null && store.text !== "");

/** The history goes: undoing past this point would take the other program's change out of the file. */
function takeIn({ base, text, has_clash }, notice) {
  update({ base, savedText: base ?? "", notice: { key: base === null ? "file_gone" : has_clash ? "clash" : notice } });
  if (base !== null) replace(text, { keepsHistory: false });
}

async function look() {
  const { text, base } = store;
  const answer = await ask("sync", { text, base });
  // An empty file is most likely one that is just being written.
  if (answer && "base" in answer && answer.base !== "" && text === store.text) takeIn(answer, "changed_outside");
}

async function keepLooking() {
  if (!document.hidden) await inTurn(look);
  setTimeout(keepLooking, LOOK_MS);
}

export async function open() {
  const answer = await ask("open");
  if (!answer) return;
  const { file, path, base, templates, commands } = answer;
  update({ file, path, base, templates, commands, savedText: base ?? "" });
  if (answer.text) replace(answer.text, { keepsHistory: false });
  setTimeout(keepLooking, LOOK_MS);
}

export const save = () =>
  inTurn(async () => {
    const { text, base } = store;
    const answer = await ask("save", { text, base });
    if (answer?.is_saved) {
      update({ base: answer.base, savedText: text, notice: store.review?.counts ? null : { key: "saved_with_mistakes" } });
    } else if (answer && "base" in answer && text === store.text) takeIn(answer, "not_saved_yet");
    else if (answer) update({ notice: { key: "not_saved_yet" } });
  });

addEventListener("beforeunload", (event) => isUnsaved() && event.preventDefault());

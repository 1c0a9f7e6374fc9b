// Undo and redo, by button and by key.

import { el } from "../ui/dom.js";

export function undoButtons(draft) {
  const button = (label, keys, onclick) =>
    el("button", { type: "button", "aria-keyshortcuts": keys, onclick }, label);
  const undo = button("Undo", "Control+Z", () => draft.undo());
  const redo = button("Redo", "Control+Y", () => draft.redo());
  const update = () => {
    Object.assign(undo, { ariaDisabled: String(!draft.lastLabel), title: draft.lastLabel ?? "" });
    Object.assign(redo, { ariaDisabled: String(!draft.nextLabel), title: draft.nextLabel ?? "" });
  };
  draft.addEventListener("change", update);
  update();
  return [undo, redo];
}

export function listenForUndo(element, draft, signal) {
  function onKey(event) {
    const { target, shiftKey } = event;
    const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
    // Half-typed text has the browser's own undo.
    const isTyping = target.matches("input:not([type=checkbox])") && isChanged(target);
    if ((key !== "z" && key !== "y") || isTyping || target.closest("dialog")) return;
    event.preventDefault();
    event.stopPropagation();
    if (key === "y" || shiftKey) draft.redo();
    else draft.undo();
  }
  element.addEventListener("keydown", onKey, { signal });
}

function isChanged(input) {
  return input.value !== input.defaultValue;
}

// Modal dialogs.

import { el, newId } from "./dom.js";

/** Resolves with the value of the button that closed it, or "" after Escape. */
export function openDialog(title, ...content) {
  const id = newId();
  const dialog = el("dialog", { "aria-labelledby": id }, el("h2", { id }, title), content);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue);
    });
  });
}

export function dialogButtons(...buttons) {
  return el("form.actions", { method: "dialog" }, buttons);
}

/** It also closes when the address changes, or on a click beside it. */
export function showDetails(title, ...content) {
  const close = el("button.corner", "Close");
  openDialog(title, dialogButtons(close), content);
  const dialog = close.closest("dialog");
  dialog.classList.add("wide");
  dialog.setAttribute("closedby", "any");
  addEventListener("hashchange", () => dialog.close(), { once: true });
}

// Fields and buttons.

import { dialogButtons, openDialog } from "./dialog.js";
import { el, newId } from "./dom.js";
import { failure } from "./notices.js";

export function field(label, control, hint) {
  control.id ||= newId();
  const help = hint && el("small", { id: newId() }, hint);
  if (help) control.setAttribute("aria-describedby", help.id);
  return el("div.field", el("label", { for: control.id }, label), control, help);
}

/** Each option is `[value, label]`. */
export function choice(options, onchange) {
  return el("select", { onchange }, optionsOf(options));
}

export function optionsOf(options) {
  return options.map(([value, label]) => el("option", { value }, label));
}

export function numberInput(attributes) {
  return el("input", { type: "number", step: "any", min: 0, ...attributes });
}

/** Leaves what is being typed alone. An input's `defaultValue` is the last value that counted. */
export function showValue(input, text) {
  const isTyping = input === document.activeElement && input.value !== input.defaultValue;
  if (input.defaultValue !== text) input.defaultValue = text;
  if (!isTyping && input.value !== text) input.value = text;
}

export function searchInput(placeholder, oninput) {
  return el("input", { type: "search", placeholder, oninput });
}

/** Whether a text holds what was typed in a search, whatever its case and accents. */
export function matcher(search) {
  const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const wanted = plain(search.value.trim());
  return (text) => plain(text).includes(wanted);
}

/** Runs the work once at a time. The button is not disabled, as that would lose the focus. */
export async function whileBusy(button, work) {
  if (button.ariaDisabled) return;
  button.ariaDisabled = "true";
  button.classList.add("busy");
  try {
    await work();
  } catch (error) {
    if (error.name === "AbortError") return;
    openDialog(button.textContent, failure(error), dialogButtons(el("button", "Close")));
  } finally {
    button.ariaDisabled = null;
    button.classList.remove("busy");
  }
}

export function action(label, work, attributes) {
  const onclick = () => whileBusy(button, work);
  const button = el("button", { type: "button", onclick, ...attributes }, label);
  return button;
}

export function form(fields, button, work) {
  const onsubmit = (event) => {
    event.preventDefault();
    whileBusy(button, work);
  };
  return el("form.fields", { onsubmit }, fields, button);
}

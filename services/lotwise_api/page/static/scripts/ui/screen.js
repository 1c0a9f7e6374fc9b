// The frame of a view: its heading, its cards and its headline figures.

import { el, fill, newId } from "./dom.js";

const main = document.querySelector("main");

/** Replaces the view, and takes the keyboard and the screen reader to its heading. */
export function show(...parts) {
  fill(main, parts);
  const title = main.querySelector("h1");
  document.title = title ? `${title.textContent} · Lotwise` : "Lotwise";
  title?.focus({ preventScroll: true });
  scrollTo(0, 0);
}

export function retitle(text) {
  main.querySelector("h1").textContent = text;
  document.title = `${text} · Lotwise`;
}

export function heading(title, subtitle, ...actions) {
  return el(
    "header.heading",
    el("div", el("h1", { tabindex: -1 }, title), subtitle && el("p.muted", subtitle)),
    el("div.actions", actions),
  );
}

export function card(title, ...content) {
  const id = newId();
  const label = el("h2", { id, tabindex: -1 }, title);
  return el("section.card", { "aria-labelledby": id }, label, content);
}

/** Each figure is `[label, value, note]`. */
export function figures(...all) {
  const figure = ([label, value, note]) =>
    el("div", el("dt", label), el("dd.value", value), note && el("dd.note", note));
  return el("dl.figures", all.filter(Boolean).map(figure));
}

export function fold(summary, ...content) {
  return el("details", el("summary", summary), el("div.stack", content));
}

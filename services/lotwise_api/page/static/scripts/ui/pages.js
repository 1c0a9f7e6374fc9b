// Shows a long list a page at a time, which keeps the largest plants quick.

import { number } from "../format.js";
import { el, fill } from "./dom.js";

/** `draw` turns some items into elements. `turnTo` starts the page at a position in the list. */
export function pages(items, { size, noun, draw, first = 0 }) {
  const content = el("div.stack");
  const range = el("span", { role: "status" });
  const step = (label, by) => {
    const onclick = () => {
      if (button.ariaDisabled === "true") return;
      turnTo(start + by);
      if (content.getBoundingClientRect().top < 0) content.scrollIntoView();
    };
    const button = el("button", { type: "button", "aria-label": `${label} ${noun}`, onclick });
    return fill(button, label);
  };
  const [back, forward] = [step("Previous", -size), step("Next", size)];
  let start = 0;

  function turnTo(position) {
    start = Math.max(0, Math.min(position, items.length - 1));
    const end = Math.min(start + size, items.length);
    fill(content, draw(items.slice(start, end)));
    fill(range, `${number(start + 1)}–${number(end)} of ${number(items.length)} ${noun}`);
    back.ariaDisabled = String(start === 0);
    forward.ariaDisabled = String(end === items.length);
  }

  turnTo(first);
  const pager = items.length > size && el("div.pager", range, el("div.actions", back, forward));
  return { element: el("div.stack", content, pager), turnTo };
}

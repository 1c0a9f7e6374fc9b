// Messages. Each kind has a sign of its own as well as a colour.

import { counted } from "../format.js";
import { el } from "./dom.js";
import { pages } from "./pages.js";

const MESSAGES_IN_A_PAGE = 5;

/** `tone` is `warn` or `bad`. */
export function notice(tone, title, ...content) {
  const role = tone === "bad" ? "alert" : null;
  const parts = content.map((part) => (typeof part === "string" && part ? el("p", part) : part));
  return el(`div.notice.${tone}`, { role }, el("div.stack", el("strong", title), parts));
}

export function waiting(text) {
  return el("p.waiting", { role: "status" }, text);
}

export function empty(...content) {
  return el("p.empty", { role: "status" }, content);
}

export function messages(notices, noun) {
  const item = ({ message }) => el("li", message);
  const draw = (some) => el("ul", some.map(item));
  return pages(notices, { size: MESSAGES_IN_A_PAGE, noun, draw }).element;
}

/** Of several lists, any of which may be missing, each message once. */
export function distinct(...lists) {
  const all = lists.flatMap((list) => list ?? []);
  return [...new Map(all.map((each) => [each.message, each])).values()];
}

export function warnings(notices) {
  if (!notices.length) return null;
  return notice("warn", counted(notices.length, "warning"), messages(notices, "warnings"));
}

export function failure(error, title = "That did not work") {
  // An error without a code is a fault of the page's own, and belongs in the console too.
  if (!error.code) reportError(error);
  const faults = (error.faults ?? []).map(({ sheet, cell, detail }) => ({
    message: [sheet && el("strong", `${sheet}${cell ? `, cell ${cell}` : ""}: `), detail],
  }));
  const trace = error.code === "internal_error" && `Tell whoever runs it: ${error.requestId}.`;
  return notice("bad", title, faults.length ? messages(faults, "faults") : error.message, trace);
}

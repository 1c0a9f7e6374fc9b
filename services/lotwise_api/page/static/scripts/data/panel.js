// A plan's data, edited in place. The plan is priced on the changed data.

import { el } from "../ui/dom.js";
import { problemDownloads } from "../ui/download.js";
import { tableEditor } from "./editor.js";
import { dataTables } from "./tables.js";

export function dataPanel(desk) {
  const editor = tableEditor(dataTables(desk.saved.problem), desk.draft);
  const update = () => editor.update(desk.price.faults);
  const downloads = el(
    "div.actions",
    problemDownloads(() => desk.typedProblem()),
  );
  update();
  return { element: el("section.card", editor.element, downloads), update };
}

// Several tables to edit, one at a time, with the faults that the service has found in them.

import { counted } from "../format.js";
import { keyOf } from "../problem.js";
import { el, fill, setText } from "../ui/dom.js";
import { messages, notice } from "../ui/notices.js";
import { sheet } from "../ui/sheet.js";

const HOW = "Type in a cell, or paste from a spreadsheet, with or without its names and headers.";

/** `update(faults)` takes faults with a `detail`, and the draft's `key` if they have a cell. */
export function tableEditor(tables, draft) {
  const [report, about, stage] = [el("div.stack"), el("p.muted"), el("div")];
  const buttons = tables.map((table) =>
    el("button", { type: "button", onclick: () => choose(table) }, table.title),
  );
  let [current, byKey, known] = [null, new Map(), []];

  function choose(table) {
    // A fault's detail starts with its place, which the cell makes plain.
    const faultAt = (key) => byKey.get(keyOf(...key))?.detail.replace(/^.*?": /, "");
    current = sheet(table, draft, faultAt);
    for (const [at, button] of buttons.entries()) button.ariaPressed = String(tables[at] === table);
    setText(about, `${table.about} ${HOW}`);
    fill(stage, current.element);
  }

  function faultLine({ key, detail }) {
    const table = key && tables.find((each) => each.holds(key));
    const onclick = () => {
      choose(table);
      current.reveal(key);
    };
    return {
      message: [detail, " ", table && el("button.link", { type: "button", onclick }, "Show")],
    };
  }

  function update(faults = known) {
    if (JSON.stringify(faults) !== JSON.stringify(known)) {
      known = faults;
      byKey = new Map(faults.filter(({ key }) => key).map((fault) => [keyOf(...fault.key), fault]));
      const list = faults.length > 0 && messages(faults.map(faultLine), "faults");
      fill(report, list && notice("bad", counted(faults.length, "fault"), list));
    }
    current.update();
  }

  choose(tables[0]);
  const switcher = el("div.segments", { role: "group", "aria-label": "Table" }, buttons);
  return { element: el("div.stack", switcher, about, stage, report), update };
}

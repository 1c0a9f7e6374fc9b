// The PM that was really done in the periods that are over.

import { isPm, levelOf } from "../problem.js";
import { choice } from "../ui/controls.js";
import { el } from "../ui/dom.js";
import { pagedTable, words } from "../ui/table.js";

const listed = (levels) => levels.join(", ") || "No PM";

export function doneTable({ machines }, behind, draft) {
  const rows = machines
    .filter((machine) => machine.pm_levels.length)
    .flatMap((machine) => machine.periods.slice(0, behind).map((row) => ({ machine, row })));
  const shown = new Map();

  function select(entry) {
    const { machine, row } = entry;
    const key = ["done", machine.id, row.period];
    const own = machine.pm_levels.filter((level) => isPm(machine, level)).map(({ id }) => [id]);
    const control = choice([], () => {
      const levels = control.value ? JSON.parse(control.value) : undefined;
      draft.change(`PM done on ${machine.id} in ${row.period}`, [[key, levels]]);
    });
    control.ariaLabel = `PM done on ${machine.id} in ${row.period}`;
    shown.set(entry, () => {
      const done = draft.get(...key);
      const ways = new Map(
        [[], ...own, done ?? []].map((levels) => [JSON.stringify(levels), listed(levels)]),
      );
      control.replaceChildren(...choice([["", "As planned"], ...ways]).options);
      control.value = done ? JSON.stringify(done) : "";
    });
    shown.get(entry)();
    return control;
  }

  const planned = ({ machine, row }) =>
    listed(row.levels.filter((id) => isPm(machine, levelOf(machine, id))));
  const columns = [
    words("Machine", ({ machine }) => machine.id),
    words("Period", ({ row }) => row.period),
    words("Planned", planned),
    words("Done", select),
  ];
  const update = () => {
    for (const refresh of shown.values()) refresh();
  };
  const element =
    rows.length > 0 &&
    el(
      "div.stack",
      el("h3", "PM that was done"),
      pagedTable("PM done", columns, rows, { noun: "rows" }),
    );
  return { element, update };
}

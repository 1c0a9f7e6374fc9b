// Files of actuals and of new periods. The service reads them, and their values go into the same
// cells in which they can be typed and checked.

import { counted } from "../format.js";
import { keyOf, sum } from "../problem.js";
import { readActuals, readNewPeriods } from "../service/api.js";

const listed = (...parts) => new Intl.ListFormat("en-GB").format(parts.filter(Boolean));
const linesText = (lines) => lines.length > 0 && counted(lines.length, "dated order line");

export async function actualsIn(file, job, step, signal) {
  const { actuals, warnings } = await readActuals(job.id, file, step, signal);
  const { products = [], machines = [], maintenance = [], started = [], demand } = actuals;
  const { cells, dated } = sorted(demand);
  const values = [
    ...products.flatMap((row) => ["stock", "backlog"].map((kind) => [[kind, row.id], row[kind]])),
    ...machines.map(({ id, age }) => [["age", id], age]),
    ...maintenance.map(({ machine, period, levels }) => [["done", machine, period], levels ?? []]),
    ...started.map(({ product, machine, quantity }) => [["started", product, machine], quantity]),
    ...cells,
  ].filter(([, value]) => value != null);
  const hasValues = values.length > 0 || !dated.length;
  return {
    entries: dated.length ? [...values, [["dated"], dated]] : values,
    what: listed(hasValues && counted(values.length, "value"), linesText(dated)),
    warnings,
  };
}

export async function newPeriodsIn(file, job, signal) {
  const { append, warnings } = await readNewPeriods(job.id, file, signal);
  const { cells, dated } = sorted(append.demand);
  const ids = append.periods.map(({ id }) => id);
  return {
    entries: [
      [["setting", "added"], ids.join(", ")],
      [["appendix"], { ...append, demand: dated }],
      ...cells,
    ],
    what: listed(
      counted(ids.length, "new period"),
      cells.length > 0 && `${counted(cells.length, "value")} of demand`,
      linesText(dated),
    ),
    warnings,
  };
}

/** Lines that name their period add up in its cell. The service sorts the `dated` ones later. */
function sorted(lines = []) {
  const named = lines.filter(({ period }) => period != null);
  const groups = Map.groupBy(named, ({ product, period }) => keyOf(product, period));
  const entry = (same) => [
    ["demand", same[0].product, same[0].period],
    sum(same, (line) => line.quantity),
  ];
  return {
    cells: [...groups.values()].map(entry),
    dated: lines.filter(({ period }) => period == null),
  };
}

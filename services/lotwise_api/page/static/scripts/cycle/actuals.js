// What really happened: the tables in which it is entered, and the request that they make.
//
// The draft's keys: `stock`, `backlog` and `age` by id; `done` by machine and period; `started` by
// product and machine; `demand` by product and period; `dated`, a file's order lines; `appendix`,
// what a file of new periods has that no cell shows; and `setting`.

import { counted, labelled, number, timeUnits } from "../format.js";
import { inPeriod, isCarried, keyOf } from "../problem.js";

const ids = (rows) => rows.map(({ id }) => id);
const asPlanned = (key, planned) => ({ key, saved: null, blank: null, hint: number(planned) });
const ofKind =
  (...kinds) =>
  ([kind]) =>
    kinds.includes(kind);

/** `step` has `behind`, the number of periods that are over, and `added`, the new ones' ids. */
export function actualTables(plan, step, draft) {
  const tables = [stock, ages, started, demand].map((table) => table(plan, step, draft));
  return tables.filter(({ rows, columns }) => rows.length && columns.length);
}

function stock({ products }, { behind }) {
  const kinds = ["stock", "backlog"];
  return {
    title: "Stock",
    about: "Good units on hand, and units owed. An empty cell is as planned, which it shows.",
    noun: "products",
    corner: "Product",
    rows: ids(products),
    columns: ["Stock", "Backlog"],
    cellAt: (row, at) =>
      asPlanned([kinds[at], products[row].id], products[row].periods[behind - 1][kinds[at]]),
    holds: ofKind(...kinds),
  };
}

function ages({ machines, problem }, { behind }) {
  const carried = machines.filter(isCarried);
  return {
    title: "Ages",
    about: `${labelled("Each machine's age today", timeUnits(problem))}. An empty cell follows from the PM that was done.`,
    noun: "machines",
    corner: "Machine",
    rows: ids(carried),
    columns: ["Age"],
    cellAt: (row) =>
      asPlanned(["age", carried[row].id], carried[row].periods[behind - 1].closing_age),
    holds: ofKind("age"),
  };
}

function started({ machines }, { behind }, draft) {
  const planned = machines.flatMap(({ periods }) => periods[behind - 1].lots);
  const pairs = [
    ...planned.map((lot) => [lot.product, lot.machine]),
    ...draft.all("started").map(([pair]) => pair),
  ];
  const lots = [...new Map(pairs.map((pair) => [keyOf(...pair), pair])).values()];
  return {
    title: "Lots under way",
    about: "The units still to make of a lot that is on its machine now: one for each machine.",
    noun: "lots",
    corner: "Lot",
    rows: lots.map(([product, machine]) => `${product} on ${machine}`),
    columns: ["Still to make"],
    cellAt: (row) => ({ key: ["started", ...lots[row]], saved: null, blank: null }),
    holds: ofKind("started"),
  };
}

function demand({ problem: { products, periods } }, { behind, added }) {
  const columns = [...ids(periods).slice(behind), ...added];
  const forecast = (product, at) => inPeriod(product.demand, behind + at) ?? 0;
  return {
    title: "Demand",
    about: "The forecast for the periods ahead.",
    noun: "products",
    corner: "Product",
    rows: ids(products),
    columns,
    cellAt: (row, at) => ({
      key: ["demand", products[row].id, columns[at]],
      saved: forecast(products[row], at),
      blank: 0,
    }),
    holds: ofKind("demand"),
  };
}

/** The body of an advance, and the draft's key for each pointer into it. */
export function advanceRequest({ job, problem }, { behind, freeze, added }, draft) {
  const keys = new Map();
  const over = new Set(ids(problem.periods).slice(0, behind));
  const ahead = new Set(ids(problem.periods).slice(behind));
  const rowsOf = (pointer, kind, field, toRow, isWanted = () => true) =>
    draft
      .all(kind)
      .filter(([place]) => isWanted(place))
      .map(([place, value], at) => {
        keys.set(`${pointer}/${at}/${field}`, [kind, ...place]);
        return { ...toRow(place), [field]: value };
      });
  const line = ([product, period]) => ({ product, period });
  const dated = draft.get("dated") ?? [];
  const actuals = {
    products: stockRows(draft, keys),
    machines: rowsOf("/actuals/machines", "age", "age", ([id]) => ({ id })),
    maintenance: rowsOf(
      "/actuals/maintenance",
      "done",
      "levels",
      ([machine, period]) => ({ machine, period }),
      ([, period]) => over.has(period),
    ),
    started: rowsOf("/actuals/started", "started", "quantity", ([product, machine]) => ({
      product,
      machine,
    })),
    demand: [
      ...rowsOf("/actuals/demand", "demand", "quantity", line, ([, period]) => ahead.has(period)),
      ...dated,
    ],
  };
  const { demand: newLines = [], ...ofFile } = appendixFor(added, draft) ?? {};
  const append = {
    periods: added.map((id) => ({ id })),
    ...ofFile,
    demand: [
      ...rowsOf("/append/demand", "demand", "quantity", line, ([, period]) =>
        added.includes(period),
      ),
      ...newLines,
    ],
  };
  return {
    keys,
    body: { plan: job.id, periods: behind, freeze, actuals, append: added.length ? append : null },
  };
}

/** A file's values go by the order of its periods, so they hold for just those. */
function appendixFor(added, draft) {
  const appendix = draft.get("appendix");
  return appendix && keyOf(...ids(appendix.periods)) === keyOf(...added) ? appendix : null;
}

function stockRows(draft, keys) {
  const named = new Set([...draft.all("stock"), ...draft.all("backlog")].map(([[id]]) => id));
  return [...named].map((id, at) => {
    for (const kind of ["stock", "backlog"])
      keys.set(`/actuals/products/${at}/${kind}`, [kind, id]);
    return { id, stock: draft.get("stock", id), backlog: draft.get("backlog", id) };
  });
}

/** What the draft holds that the tables do not show. */
export function unshown({ problem }, { behind, added }, draft) {
  const periods = [...ids(problem.periods), ...added];
  const outside = (kind, wanted) =>
    draft.all(kind).filter(([[, id]]) => !wanted.includes(id)).length;
  const lines = draft.get("dated")?.length;
  const done = outside("done", periods.slice(0, behind));
  const demand = outside("demand", periods.slice(behind));
  const appendix = appendixFor(added, draft);
  const newLines = appendix?.demand.length;
  return [
    newLines &&
      `The new periods also get their demand from ${counted(newLines, "dated order line")}.`,
    !appendix &&
      draft.get("appendix") &&
      "Left out: the file of new periods' dates, times, prices and dated orders, as other periods are named now.",
    lines && `${counted(lines, "dated order line")} will replace the forecast where they fall.`,
    done && `Left out: ${counted(done, "row")} of PM done in periods that are not over.`,
    demand && `Left out: ${counted(demand, "value")} of demand in periods that are not ahead.`,
  ].filter(Boolean);
}

/** What can be seen to be wrong without asking the service. */
export function typingFaults(draft) {
  return ["stock", "backlog", "age", "started", "demand"].flatMap((kind) =>
    draft
      .all(kind)
      .filter(([, value]) => typeof value !== "number" || value < 0)
      .map(([place, value]) => ({
        key: [kind, ...place],
        detail: `"${place.join(", ")}": give a number, 0 or more, in place of ${value}.`,
      })),
  );
}

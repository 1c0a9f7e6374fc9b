// A problem with a draft's changes to its data.
//
// The key of a change is `["data", ...path]`. The path of a value for one period ends in the
// period's position, even where the problem has one number for all periods.

/** With `isSound`, values that no field could take are left out, so that the rest can be drawn. */
export function withData(problem, draft, { isSound = false } = {}) {
  const isNumber = (value) => value === null || (typeof value === "number" && value >= 0);
  const changes = draft.all("data").filter(([, value]) => !isSound || isNumber(value));
  const changed = { ...problem };
  for (const table of new Set(changes.map(([[name]]) => name))) {
    changed[table] = structuredClone(problem[table]);
  }
  for (const [path, value] of changes) set(changed, path, value);
  return changed;
}

function set(problem, path, value) {
  const isPerPeriod = typeof path.at(-1) === "number";
  const [name, position] = path.slice(isPerPeriod ? -2 : -1);
  const row = path.slice(0, isPerPeriod ? -2 : -1).reduce((part, step) => part[step], problem);
  if (!isPerPeriod) {
    row[name] = value;
    return;
  }
  // Of these fields only a machine's working time may be left out, for the period's length.
  if (!Array.isArray(row[name]))
    row[name] = problem.periods.map((each) => row[name] ?? each.length);
  row[name][position] = value;
}

/** The fault with the `key` of the change that it names, and with its period by name. */
export function atItsCell(fault, { periods }) {
  const path = fault.pointer
    .replace(/^\/problem/, "")
    .split("/")
    .slice(1);
  const key = ["data", ...path.map((step) => (/^\d+$/.test(step) ? Number(step) : step))];
  const inPeriod = (entry, count, name) =>
    periods[count - 1] && count - 1 === key.at(-1) ? `${name} in ${periods[count - 1].id}` : entry;
  return { ...fault, key, detail: fault.detail.replace(/entry (\d+) of (\w+)/, inPeriod) };
}

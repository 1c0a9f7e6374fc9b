// The inputs that the page offers to sweep, by their names in the API.

const ofRows = (table, field, label) => ({ table, field, label });

/** One with a `table` is scaled, for all its rows or for one. The others are set. */
export const INPUTS = [
  ofRows("products", "demand", "Demand"),
  ofRows("products", "price", "Price"),
  ofRows("products", "holding_cost", "Holding cost"),
  ofRows("products", "shortage_cost", "Shortage cost"),
  ofRows("routings", "production_cost", "Production cost"),
  ofRows("routings", "setup_cost", "Setup cost"),
  ofRows("routings", "rate", "Production rate"),
  ofRows("machines", "working_time", "Working time"),
  ofRows("machines", "rosters.working_time", "Rosters' working time"),
  ofRows("machines", "rosters.cost", "Roster cost"),
  ofRows("machines", "opening_age", "Age today"),
  ofRows("machines", "max_age", "Highest age allowed"),
  ofRows("machines", "inspection_interval", "Time between inspections"),
  ofRows("machines", "correction_cost", "Correction cost"),
  ofRows("periods", "crew_time", "Crew time"),
  ofRows("products", "min_stock_cost", "Cost of missing the stock target"),
  ofRows("machines", "pm_levels.cost", "PM cost"),
  ofRows("machines", "repair_cost", "Repair cost"),
  ofRows("machines", "shift.scale", "Time until out of control"),
  ofRows("machines", "failure.scale", "Time until a breakdown"),
  { field: "pm_budget", label: "PM budget" },
  { field: "pm_change_cost", label: "Cost of changing a PM", isOfChange: true },
  { field: "lot_change_cost", label: "Cost of changing a lot", isOfChange: true },
  { field: "capacity_confidence", label: "Capacity confidence" },
];

export function varyName({ table, field }, id) {
  return [table, id, field].filter(Boolean).join(".");
}

/** Another caller's sweep may vary something else, which keeps its name. */
export function varyLabel(vary) {
  for (const input of INPUTS) {
    if (vary === varyName(input)) return input.label;
    const [start, end] = [`${input.table}.`, `.${input.field}`];
    if (vary.startsWith(start) && vary.endsWith(end)) {
      return `${input.label} of ${vary.slice(start.length, -end.length)}`;
    }
  }
  return vary;
}

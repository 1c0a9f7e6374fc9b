// The planner's words for the API's names.

import { gapText } from "./format.js";

/** From here on, "within so much of the best" would promise nothing. */
export const WIDE_GAP = 0.5;
const LOOSE_GAP = 0.005;

/** The terms of the profit, with the sign that each has in it. */
const TERMS = [
  { name: "revenue", label: "Sales", sign: 1 },
  { name: "nonconforming_revenue", label: "Nonconforming sales", sign: 1 },
  { name: "production", label: "Production", sign: -1 },
  { name: "setup", label: "Setups", sign: -1 },
  { name: "holding", label: "Holding stock", sign: -1 },
  { name: "shortage", label: "Shortage", sign: -1 },
  { name: "pm", label: "PM", sign: -1 },
  { name: "inspection", label: "Inspection", sign: -1 },
  { name: "repair", label: "Repair", sign: -1 },
  { name: "restoration", label: "Restoration", sign: -1 },
  { name: "roster", label: "Rosters", sign: -1, isRare: true },
  { name: "changes", label: "Changing the last plan", sign: -1, isRare: true },
];

/** Leaves out the terms that many plants never have, unless one of these breakdowns does. */
export function termsOf(...breakdowns) {
  return TERMS.filter(({ name, isRare }) => !isRare || breakdowns.some((each) => each?.[name]));
}

const KINDS = {
  plan: "Plan",
  comparison: "Comparison",
  sweep: "Sweep",
  evaluation: "Your own plan, priced",
  simulation: "Simulation",
  patterns: "PM patterns",
  fit: "Fit of a log",
};

export function kindText(job) {
  return KINDS[job.kind] ?? job.kind;
}

export function statusText({ status, gap }) {
  // A search that was asked for a loose gap is optimal only within that.
  if (status === "optimal" && !(gap > LOOSE_GAP)) return "Optimal";
  if (status === "infeasible") return "Infeasible";
  if (status !== "feasible" && status !== "optimal") return "No plan found";
  if (gap == null) return "Feasible";
  return gap < WIDE_GAP ? `Within ${gapText(gap)} of the best` : "May be far from the best";
}

/** A name without what a spreadsheet or a typist may have changed: its case and its spaces. */
export function plain(text) {
  return String(text ?? "")
    .normalize("NFKC")
    .replace(/\s+/g, " ")
    .trim()
    .toLowerCase();
}

// Choosing what to sweep. Every input comes with a sensible range, so one click is enough.

import { labelled } from "../format.js";
import { choice, field, numberInput, optionsOf } from "../ui/controls.js";
import { fill } from "../ui/dom.js";
import { INPUTS, varyName } from "./inputs.js";

const MOST_POINTS = 200;

export function sweepFields(problem, result) {
  const inputs = INPUTS.filter((input) => isGiven(problem, input));
  const what = choice([...inputs.map(({ label }) => label).entries()], suggest);
  const row = choice([]);
  const [from, to] = [numberInput({ required: true }), numberInput({ required: true })];
  const count = numberInput({ value: 5, min: 2, max: MOST_POINTS, step: 1, required: true });
  const [rowField, fromField, toField] = [field("Of", row), field("From", from), field("To", to)];

  function suggest() {
    const input = inputs[what.value];
    const { unit, ends } = usualRange(input, problem, result);
    [from.value, to.value] = ends;
    fill(fromField.firstChild, labelled("From", unit));
    fill(toField.firstChild, labelled("To", unit));
    rowField.hidden = !input.table;
    const table = !input.table || input.table === "routings" ? "products" : input.table;
    const rows = problem[table].filter((each) => table !== input.table || canVary(each, input));
    fill(row, optionsOf([["", `All ${table}`], ...rows.map(({ id }) => [id, id])]));
  }

  function settings() {
    const input = inputs[what.value];
    const per = input.table || input.field === "capacity_confidence" ? 100 : 1;
    const values = evenly(from.valueAsNumber / per, to.valueAsNumber / per, count.valueAsNumber);
    return { vary: varyName(input, row.value), [input.table ? "scale" : "set"]: values };
  }

  suggest();
  const fields = [field("Input", what), rowField, fromField, toField, field("Values", count)];
  return { fields, settings };
}

function isGiven(problem, input) {
  if (input.isOfChange) return Boolean(problem.previous_plan);
  return !input.table || problem[input.table].some((row) => canVary(row, input));
}

/** Scaling is of no use where a row has 0 or nothing. Working time has a default. */
function canVary(row, { field: name }) {
  if (name === "working_time") return !row.rosters?.length;
  const values = name
    .split(".")
    .reduce((rows, part) => rows.flatMap((each) => each?.[part]), [row]);
  // A Weibull that is given by its lambda has a scale too.
  return values.some(Boolean) || Boolean(row[name.split(".")[0]]?.lambda);
}

function usualRange({ table, field: name }, problem, result) {
  if (table) return { unit: "% of today", ends: [80, 120] };
  if (name === "capacity_confidence") return { unit: "%", ends: [55, 95] };
  const today = problem[name] || (name === "pm_budget" ? result.breakdown.pm || 1000 : 100);
  const ends = [0.5, 1.5].map((factor) => factor * Number(today.toPrecision(2)));
  return { unit: problem.currency, ends };
}

function evenly(first, last, count) {
  const at = (_, step) => Number((first + ((last - first) * step) / (count - 1)).toPrecision(10));
  return [...new Set(Array.from({ length: count }, at))];
}

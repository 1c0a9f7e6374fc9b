// The parts of a problem that change from week to week, as tables to edit.

import { labelled, timeUnits } from "../format.js";
import { inPeriod, isCarried, workingTime } from "../problem.js";

const ids = (rows) => rows.map(({ id }) => id);
const cell = (path, saved, more) => ({ key: ["data", ...path], saved, blank: 0, ...more });

/** Each is what `sheet` takes, with `holds(key)` to say whether a draft's key is in it. */
export function dataTables(problem) {
  const tables = [demand, workingTimes, stock, ages].map((table) => table(problem));
  return tables.filter(({ rows }) => rows.length);
}

function demand({ products, periods }) {
  return {
    title: "Demand",
    about: "Units that customers want in each period.",
    noun: "products",
    corner: "Product",
    rows: ids(products),
    columns: ids(periods),
    cellAt: (row, at) => cell(["products", row, "demand", at], inPeriod(products[row].demand, at)),
    holds: (key) => key.includes("demand"),
  };
}

function workingTimes(problem) {
  const { machines, periods } = problem;
  const ofMachine = (machine, row) => {
    if (!machine.rosters?.length) {
      const own = (at) =>
        cell(["machines", row, "working_time", at], workingTime(problem, machine, at));
      return [[machine.id, own]];
    }
    return machine.rosters.map(({ id, working_time: time }, roster) => [
      `${machine.id}, ${id}`,
      (at) => cell(["machines", row, "rosters", roster, "working_time", at], inPeriod(time, at)),
    ]);
  };
  const crew = (at) =>
    cell(["periods", at, "crew_time"], periods[at].crew_time, { blank: null, hint: "No limit" });
  const lines = [...machines.flatMap(ofMachine), ["Maintenance crew", crew]];
  return {
    title: "Working time",
    about: `${labelled("The time in each period", timeUnits(problem))}. With 0, a roster is not on offer, or a machine is shut down.`,
    noun: "rows",
    corner: "Machine",
    rows: lines.map(([name]) => name),
    columns: ids(periods),
    cellAt: (row, at) => lines[row][1](at),
    holds: (key) => key.includes("working_time") || key.includes("crew_time"),
  };
}

function stock({ products }) {
  const fields = ["opening_stock", "opening_backlog"];
  return {
    title: "Stock",
    about: "Good units on hand, and units owed, before the first period.",
    noun: "products",
    corner: "Product",
    rows: ids(products),
    columns: ["Stock", "Backlog"],
    cellAt: (row, at) => cell(["products", row, fields[at]], products[row][fields[at]]),
    holds: (key) => fields.includes(key.at(-1)),
  };
}

function ages(problem) {
  const carried = [...problem.machines.entries()].filter(([, machine]) => isCarried(machine));
  return {
    title: "Ages",
    about: `${labelled("The working time's worth of wear", timeUnits(problem))} that each machine has today.`,
    noun: "machines",
    corner: "Machine",
    rows: carried.map(([, machine]) => machine.id),
    columns: ["Age"],
    cellAt: (row) =>
      cell(["machines", carried[row][0], "opening_age"], carried[row][1].opening_age ?? 0),
    holds: (key) => key.at(-1) === "opening_age",
  };
}

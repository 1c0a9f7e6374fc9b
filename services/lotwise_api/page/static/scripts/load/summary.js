// What was read, so that a planner can see that it is their plant.

import { counted, exact, labelled, NOTHING, number, percent, timeUnits } from "../format.js";
import { isCarried, sum, totalDemand, workingTime } from "../problem.js";
import { fold } from "../ui/screen.js";
import { numbers, pagedTable, words } from "../ui/table.js";

const SHORTAGES = { backorder: "Stays owed", lost: "Is lost", forbidden: "Is not allowed" };

export function plantCounts({ products, machines, routings, periods, ...problem }) {
  const pins = problem.pinned_pm.length + problem.pinned_lots.length;
  const span = periods.length > 1 ? `${periods[0].id} to ${periods.at(-1).id}` : periods[0].id;
  const counts = [
    counted(products.length, "product"),
    counted(machines.length, "machine"),
    counted(routings.length, "routing"),
    `${counted(periods.length, "period")} (${span})`,
    problem.required_pm?.length && counted(problem.required_pm.length, "required PM"),
    pins && counted(pins, "pinned decision"),
  ];
  return `${new Intl.ListFormat("en-GB").format(counts.filter(Boolean))}.`;
}

export function plantTables(problem) {
  const part = (title, noun, columns) =>
    fold(title, pagedTable(title, columns(problem), problem[noun], { noun }));
  return [
    part("Products", "products", productColumns),
    part("Machines", "machines", machineColumns),
    part("Routings: which machine makes what", "routings", routingColumns),
  ];
}

/** A field that differs from period to period is shown by its least and its most. */
function range(value) {
  const values = [value].flat();
  const [least, most] = [Math.min(...values), Math.max(...values)];
  return least === most ? exact(least) : `${exact(least)} to ${exact(most)}`;
}

function wear(distribution) {
  if (!distribution) return "Never";
  const { distribution: name, ...parameters } = distribution;
  const values = Object.entries(parameters).map(([key, value]) => `${key} ${exact(value)}`);
  return [name, ...values].join(", ");
}

function productColumns(problem) {
  return [
    words("Product", (product) => product.id),
    numbers("Demand in all", (product) => number(totalDemand(problem, product))),
    numbers(labelled("Price", problem.currency), (product) => range(product.price)),
    numbers("Opening stock", (product) => number(product.opening_stock)),
    numbers("Minimum stock", (product) => range(product.min_stock)),
    words("Unmet demand", (product) => SHORTAGES[product.shortage]),
  ];
}

function machineColumns(problem) {
  const worked = (machine) =>
    sum([...problem.periods.keys()], (position) => workingTime(problem, machine, position));
  return [
    words("Machine", (machine) => machine.id),
    words("Wear", (machine) => (isCarried(machine) ? "Carries over" : "Renewed each period")),
    numbers("Age today", (machine) =>
      isCarried(machine) ? number(machine.opening_age ?? 0) : NOTHING,
    ),
    words("Rosters", (machine) => machine.rosters?.map(({ id }) => id).join(", ") || NOTHING),
    numbers(labelled("Most working time", timeUnits(problem)), (machine) =>
      number(worked(machine)),
    ),
    numbers("PM slots", (machine) => [machine.pm_slots].flat().join(" or ")),
    words("PM levels", (machine) => machine.pm_levels.map(({ id }) => id).join(", ") || NOTHING),
    words("Goes out of control", (machine) => wear(machine.shift)),
    words("Breaks down", (machine) => wear(machine.failure)),
  ];
}

function routingColumns({ currency, time_unit: timeUnit }) {
  return [
    words("Product", (routing) => routing.product),
    words("Machine", (routing) => routing.machine),
    numbers(timeUnit ? `Units per ${timeUnit}` : "Rate", (routing) => exact(routing.rate)),
    numbers(labelled("Unit cost", currency), (routing) => range(routing.production_cost)),
    numbers(labelled("Setup cost", currency), (routing) => range(routing.setup_cost)),
    numbers("Bad when out of control", (routing) => percent(routing.nonconforming_rate)),
  ];
}

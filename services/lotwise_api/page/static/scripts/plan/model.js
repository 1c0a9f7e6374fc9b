// A result joined with its problem, by machine and by product.

import { inPeriod, keyOf, lotTime, routingsOf, sum, totalDemand, workingTime } from "../problem.js";

/** A period whose lots are less likely than this to be finished is at risk. */
const LIKELY = 0.7;
/** A rule holds within this share of its size, so less than this is the solver's rounding. */
const TOLERANCE = 1e-6;

function grouped(rows, key) {
  const groups = Map.groupBy(rows, key);
  return (...ids) => groups.get(keyOf(...ids)) ?? [];
}

export function readPlan({ job, problem, result }) {
  const routingOf = routingsOf(problem);
  const pins = grouped(problem.pinned_lots, (pin) => keyOf(pin.product, pin.machine, pin.period));
  const lots = result.lots.map((lot) => {
    const [pin] = pins(lot.product, lot.machine, lot.period);
    return { ...lot, time: lotTime(lot.quantity, routingOf(lot), pin?.started) };
  });
  // A planner who has set a confidence has chosen the risk.
  const likely = Math.min(LIKELY, problem.capacity_confidence ?? 1);
  const machines = byMachine(problem, result, lots, likely);
  return { job, problem, result, likely, machines, products: byProduct(problem, result, lots) };
}

function byMachine(problem, result, allLots, likely) {
  const upkeep = grouped(result.maintenance, (row) => keyOf(row.machine, row.period));
  const lotsOf = grouped(allLots, (lot) => keyOf(lot.machine, lot.period));
  return problem.machines.map((machine) => {
    const periods = problem.periods.map(({ id }, position) => {
      const [row] = upkeep(machine.id, id);
      const lots = lotsOf(machine.id, id);
      const needed = sum(lots, (lot) => lot.time);
      const load = needed > (1 - TOLERANCE) * row.available_time ? row.available_time : needed;
      return {
        ...row,
        position,
        lots,
        load,
        loadShare: row.available_time && load / row.available_time,
        workingTime: row.working_time ?? workingTime(problem, machine, position),
        isShut: !workingTime(problem, machine, position),
        isAtRisk: row.completion_probability < likely - TOLERANCE,
      };
    });
    return { ...machine, periods };
  });
}

function byProduct(problem, result, allLots) {
  const salesOf = grouped(result.sales, (row) => keyOf(row.product, row.period));
  const lotsOf = grouped(allLots, (lot) => keyOf(lot.product, lot.period));
  return problem.products.map((product) => {
    const wanted = product.opening_backlog + totalDemand(problem, product);
    const clean = (amount) => (amount > TOLERANCE * wanted ? amount : 0);
    const periods = problem.periods.map(({ id }, position) => {
      const [sale] = salesOf(product.id, id);
      const lots = lotsOf(product.id, id);
      return {
        period: id,
        lots,
        demand: inPeriod(product.demand, position),
        conforming: sum(lots, (lot) => lot.conforming),
        nonconforming: sum(lots, (lot) => lot.nonconforming),
        sold: clean(sale.sold),
        stock: clean(sale.stock),
        backlog: clean(sale.backlog),
        lost: clean(sale.lost),
      };
    });
    const unmet = sum(periods, (row) => row.lost) + periods.at(-1).backlog;
    // The oldest orders are served first, so a backlog holds the period's own demand first.
    const due = (row) => row.demand + (row === periods[0] ? product.opening_backlog : 0);
    const missed = sum(periods, (row) => row.lost + Math.min(row.backlog, due(row)));
    const lots = periods.flatMap((row) => row.lots);
    return { ...product, periods, lots, wanted, unmet, missed, isShort: missed > 0 };
  });
}

/** The share of these products' demand that is met in its own period. */
export function onTime(products) {
  const wanted = sum(products, (product) => product.wanted);
  return wanted ? 1 - sum(products, (product) => product.missed) / wanted : null;
}

export function nonconformingShare(lots) {
  const made = sum(lots, (lot) => lot.quantity);
  return made ? sum(lots, (lot) => lot.nonconforming) / made : null;
}

// Reading a problem as the API gives it.

export function sum(rows, figure) {
  return rows.reduce((total, row) => total + figure(row), 0);
}

/** A field may hold one number for all periods, or one for each. */
export function inPeriod(value, position) {
  return Array.isArray(value) ? value[position] : value;
}

export function totalDemand(problem, product) {
  return sum([...problem.periods.keys()], (position) => inPeriod(product.demand, position));
}

export function workingTime(problem, machine, position) {
  return inPeriod(machine.working_time, position) ?? problem.periods[position].length;
}

/** The share of the machine's age that a PM level takes away. */
export function effectOf(machine, level) {
  const dearest = Math.max(...machine.pm_levels.map((each) => each.cost));
  return level.effect ?? (dearest && level.cost / dearest);
}

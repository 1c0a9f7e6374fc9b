// Reading a problem as the API gives it.

export function sum(rows, figure) {
  return rows.reduce((total, row) => total + figure(row), 0);
}

/** One text for several ids, to look a row up by. */
export function keyOf(...ids) {
  return JSON.stringify(ids);
}

/** A field may hold one number for all periods, or one for each. */
export function inPeriod(value, position) {
  return Array.isArray(value) ? value[position] : value;
}

export function totalDemand(problem, product) {
  return sum([...problem.periods.keys()], (position) => inPeriod(product.demand, position));
}

export function isCarried(machine) {
  return machine.wear === "carried";
}

export function rostersOnOffer(machine, position) {
  return (machine.rosters ?? []).filter((roster) => inPeriod(roster.working_time, position) > 0);
}

/** With rosters, that of the longest. 0 is a shutdown. */
export function workingTime(problem, machine, position) {
  if (machine.rosters?.length) {
    return Math.max(...machine.rosters.map((roster) => inPeriod(roster.working_time, position)));
  }
  return inPeriod(machine.working_time, position) ?? problem.periods[position].length;
}

/** A carried machine has this level, whether or not it lists it. */
const NO_PM = { id: "none", cost: 0, effect: 0, duration: 0 };

export function levelsOf(machine) {
  const isListed = machine.pm_levels.some(({ id }) => id === NO_PM.id);
  return isCarried(machine) && !isListed ? [NO_PM, ...machine.pm_levels] : machine.pm_levels;
}

export function levelOf(machine, id) {
  return levelsOf(machine).find((level) => level.id === id);
}

/** False for a level that costs and does nothing. */
export function isPm(machine, level) {
  return Boolean(level.cost || level.duration || level.crew_time || effectOf(machine, level));
}

export function slotCounts(machine) {
  return [machine.pm_slots ?? Number(isCarried(machine))].flat();
}

/** A way to find a lot's routing. */
export function routingsOf({ routings }) {
  const byPair = new Map(routings.map((row) => [keyOf(row.product, row.machine), row]));
  return ({ product, machine }) => byPair.get(keyOf(product, machine));
}

/** A lot that is on the machine already needs no setup. */
export function lotTime(quantity, routing, isStarted) {
  return quantity && quantity / routing.rate + (isStarted ? 0 : routing.setup_time);
}

export function crewTimeOf(level) {
  return level.crew_time ?? level.duration;
}

/** The share of the machine's age that a PM level takes away. */
export function effectOf(machine, level) {
  const dearest = Math.max(...machine.pm_levels.map((each) => each.cost));
  return level.effect ?? (dearest && level.cost / dearest);
}

// What the calendar shows: a cell for each machine and period, and the crew beneath them.

import { cellKey, lotKey, reachOf } from "../edit/decisions.js";
import { ageTeeth } from "../plan/ages.js";
import {
  crewTimeOf,
  inPeriod,
  isCarried,
  isPm,
  keyOf,
  levelOf,
  lotTime,
  rostersOnOffer,
  routingsOf,
  sum,
  workingTime,
} from "../problem.js";

const isClose = (a, b) => Math.abs(a - b) <= 1e-6 * Math.max(a, b);

/** `rows` has a list of cells for each machine. */
export function readShop(desk) {
  const { problem, price } = desk;
  const reasons = price.isPending ? [] : price.reasons;
  const context = { desk, lots: lotsByCell(desk), broken: Map.groupBy(reasons, cellKey) };
  const rows = problem.machines.map((_, index) => machineRow(index, context));
  const crew = problem.periods.map((period, position) => ({
    used: sum(rows, (cells) => cells[position].crewTime),
    limit: period.crew_time,
  }));
  return { rows, crew };
}

function lotsByCell({ problem, decisions, pins, price }) {
  const routingOf = routingsOf(problem);
  const forbidden = [...pins.lots].filter(([key]) => !decisions.lots.has(key));
  const lots = [...decisions.lots.values(), ...forbidden.map(([, pin]) => pin)].map((lot) => {
    const [pin, isChanged] = [pins.lots.get(lotKey(lot)), lot.was !== undefined];
    const cut = !isChanged && price.cuts.get(lotKey(lot));
    const { machine, period, product, quantity } = cut || lot;
    const time = lotTime(quantity, routingOf(lot), pin?.started);
    const marks = { isPinned: Boolean(pin), isChanged, cutFrom: cut?.from };
    return { machine, period, product, quantity, time, ...marks };
  });
  return Map.groupBy(lots, cellKey);
}

function machineRow(index, context) {
  const { problem } = context.desk;
  const machine = problem.machines[index];
  let age = machine.opening_age ?? 0;
  const cells = problem.periods.map((_, position) => {
    const cell = decided(index, position, context);
    if (isCarried(machine)) {
      cell.teeth = ageTeeth(machine, cell, age);
      cell.maxAge = inPeriod(machine.max_age, position);
      age = cell.teeth.at(-1).age;
    }
    return Object.assign(cell, priced(cell, context.desk.plan.machines[index].periods[position]));
  });
  const oldest = Math.max(...cells.flatMap((cell) => cell.teeth?.map((each) => each.age) ?? 0));
  // A limit far above every age would flatten the saw-tooth.
  const limits = cells.map((cell) => cell.maxAge).filter((limit) => limit <= 2 * oldest);
  const ageScale = Math.max(oldest, ...limits) || 1;
  return cells.map((cell) => Object.assign(cell, { ageScale }));
}

function decided(index, position, { desk, lots, broken }) {
  const { problem, decisions, pins, draft } = desk;
  const [machine, period] = [problem.machines[index], problem.periods[position]];
  const key = keyOf(machine.id, period.id);
  const { levels, roster, idle } = decisions.patterns.get(key);
  const most = workingTime(problem, machine, position);
  const rosters = rostersOnOffer(machine, position);
  const worked = rosters.find(({ id }) => id === roster);
  const cost = (each) => inPeriod(each.cost, position);
  const slots = levels.map((id, slot) => ({ slot, level: levelOf(machine, id) }));
  const time = worked ? inPeriod(worked.working_time, position) : most;
  return {
    key,
    index,
    position,
    machine,
    period,
    levels,
    roster,
    idle,
    isShut: !most,
    isOvertime: Boolean(worked) && rosters.some((other) => cost(other) < cost(worked)),
    workingTime: idle ? 0 : time,
    pms: slots.filter(({ level }) => isPm(machine, level)),
    crewTime: sum(slots, ({ level }) => crewTimeOf(level)),
    pin: reachOf(pins.pm.get(key)),
    isChanged: draft.get("pattern", machine.id, period.id) !== undefined,
    lots: lots.get(key) ?? [],
    broken: broken.get(key) ?? [],
    saved: desk.saved.machines[index].periods[position],
  };
}

/** The service's figures, as far as they still hold for what is in the cell. */
function priced(cell, row) {
  const needed = sum(cell.lots, (lot) => lot.time);
  const overrun = cell.broken.find(({ code }) => code === "available_time")?.amount;
  const holds =
    JSON.stringify(row.levels) === JSON.stringify(cell.levels) &&
    isClose(row.workingTime, cell.workingTime) &&
    (!cell.teeth || isClose(row.opening_age, cell.teeth[0].age));
  const figures = holds ? row : null;
  const hasSameLots =
    holds &&
    isClose(
      needed,
      sum(row.lots, (lot) => lot.time),
    );
  const available = overrun ? needed - overrun : figures?.available_time;
  return {
    figures,
    overrun,
    available,
    load: isClose(needed, available) ? available : needed,
    chance: hasSameLots ? row.completion_probability : null,
    isAtRisk: hasSameLots && row.isAtRisk,
  };
}

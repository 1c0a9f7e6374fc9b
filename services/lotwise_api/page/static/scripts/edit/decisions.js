// A plan's decisions and pins, with a draft's changes.
//
// The draft's keys: `pattern` and `pinned_pm` by machine and period, and `lot` and `pinned_lots`
// by machine, period and product. A pin holds whatever the plan has in its place.

import {
  isCarried,
  isPm,
  keyOf,
  levelOf,
  levelsOf,
  rostersOnOffer,
  slotCounts,
  workingTime,
} from "../problem.js";

export const cellKey = ({ machine, period }) => keyOf(machine, period);
export const lotKey = ({ machine, period, product }) => keyOf(machine, period, product);

const byKey = (rows, key) => new Map(rows.map((row) => [key(row), row]));

/** `patterns` and `lots` by their keys. A lot that was dropped stays, with a quantity of 0. */
export function decisionsOf(saved, problem, draft) {
  const patterns = new Map();
  for (const [index, machine] of problem.machines.entries()) {
    for (const row of saved.machines[index].periods) {
      const wanted = draft.get("pattern", machine.id, row.period);
      const pattern = wanted ?? { ...row, idle: row.idle && !row.isShut };
      const settled = settle(problem, machine, row.position, pattern);
      patterns.set(cellKey(row), { machine: machine.id, period: row.period, ...settled });
    }
  }
  const bare = ({ machine, period, product, quantity }) => ({ machine, period, product, quantity });
  const lots = byKey(saved.result.lots.map(bare), lotKey);
  for (const [[machine, period, product], quantity] of draft.all("lot")) {
    const key = keyOf(machine, period, product);
    const was = lots.get(key)?.quantity ?? 0;
    lots.set(key, { machine, period, product, quantity, was });
  }
  return { patterns, lots };
}

/** The nearest pattern that the period allows, whose working time may have been changed. */
export function settle(problem, machine, position, { levels, roster, idle }) {
  if (idle || !workingTime(problem, machine, position)) {
    const pm = levels.find((id) => isPm(machine, levelOf(machine, id))) ?? "none";
    return { levels: isCarried(machine) ? [pm] : [], roster: null, idle: true };
  }
  const offered = rostersOnOffer(machine, position).map(({ id }) => id);
  const counts = slotCounts(machine);
  return {
    levels: counts.includes(levels.length) ? levels : inSlots(machine, levels, counts[0]),
    roster: offered.includes(roster) ? roster : (offered[0] ?? null),
    idle: false,
  };
}

export function leastLevel(machine) {
  const levels = levelsOf(machine);
  return (
    levels.find((level) => !isPm(machine, level)) ?? levels.toSorted((a, b) => a.cost - b.cost)[0]
  );
}

export function inSlots(machine, levels, count) {
  return Array.from({ length: count }, (_, slot) => levels[slot] ?? leastLevel(machine).id);
}

/** How far a pattern is pinned: not at all, in its `pm`, or in its `roster` too. */
export function reachOf(pin) {
  if (!pin) return false;
  return pin.roster == null ? "pm" : "roster";
}

/** `pm` and `lots`: the problem's pins by their keys. `changes` is a draft, or reads like one. */
export function pinsOf(problem, decisions, changes) {
  return { pm: pmPins(problem, decisions, changes), lots: lotPins(problem, decisions, changes) };
}

function pmPins(problem, { patterns }, changes) {
  const pins = byKey(problem.pinned_pm, cellKey);
  for (const [place] of [...changes.all("pattern"), ...changes.all("pinned_pm")]) {
    const key = keyOf(...place);
    const reach = changes.get("pinned_pm", ...place) ?? reachOf(pins.get(key));
    const { roster, ...pattern } = patterns.get(key);
    if (reach) pins.set(key, reach === "roster" ? { ...pattern, roster } : pattern);
    else pins.delete(key);
  }
  return pins;
}

function lotPins(problem, { lots }, changes) {
  const pins = byKey(problem.pinned_lots, lotKey);
  for (const [place] of [...changes.all("lot"), ...changes.all("pinned_lots")]) {
    const [key, [machine, period, product]] = [keyOf(...place), place];
    const [old, quantity] = [pins.get(key), lots.get(key)?.quantity ?? 0];
    if (!(changes.get("pinned_lots", ...place) ?? old)) {
      pins.delete(key);
    } else if (old?.started && quantity) {
      pins.set(key, { ...old, quantity: Math.min(old.quantity, quantity) });
    } else {
      pins.set(key, { machine, period, product, quantity });
    }
  }
  return pins;
}

export function withPins(problem, { pm, lots }) {
  return { ...problem, pinned_pm: [...pm.values()], pinned_lots: [...lots.values()] };
}

/** The plan as the API takes it. `cuts` are lots that were made smaller to fit. */
export function planOf({ patterns, lots }, cuts = new Map()) {
  const lot = ({ was: _, ...row }) => ({
    ...row,
    quantity: cuts.get(lotKey(row))?.quantity ?? row.quantity,
  });
  return {
    maintenance: [...patterns.values()],
    lots: [...lots.values()].map(lot).filter(({ quantity }) => quantity > 0),
  };
}

// What a planner can do to a cell of the calendar. Each is one step of the draft.

import { number } from "../format.js";
import { isPm, keyOf, levelOf } from "../problem.js";
import { cutBy } from "./cuts.js";
import { inSlots, leastLevel, reachOf, settle } from "./decisions.js";

const placeOf = (cell) => [cell.machine.id, cell.period.id];
const where = (cell) => `${cell.machine.id} in ${cell.period.id}`;
const essence = ({ levels, roster, idle }) => JSON.stringify([levels, roster, idle]);

/** A change back to what was saved is no change. So it is in the three that follow. */
function patternEntry(desk, cell, changes) {
  const settled = settle(desk.problem, cell.machine, cell.position, { ...cell, ...changes });
  const wanted = { ...settled, idle: settled.idle && !cell.isShut };
  return [
    ["pattern", ...placeOf(cell)],
    essence(settled) === essence(cell.saved) ? undefined : wanted,
  ];
}

function lotEntry(cell, product, quantity) {
  const saved = cell.saved.lots.find((lot) => lot.product === product)?.quantity ?? 0;
  return [["lot", ...placeOf(cell), product], quantity === saved ? undefined : quantity];
}

function pmPinEntry(desk, cell, reach) {
  const saved = reachOf(savedPin(desk, "pinned_pm", placeOf(cell)));
  return [["pinned_pm", ...placeOf(cell)], reach === saved ? undefined : reach];
}

function lotPinEntry(desk, cell, product, isPinned) {
  const place = [...placeOf(cell), product];
  const saved = Boolean(savedPin(desk, "pinned_lots", place));
  return [["pinned_lots", ...place], isPinned === saved ? undefined : isPinned];
}

function savedPin({ saved }, table, [machine, period, product]) {
  const isThere = (pin) =>
    keyOf(pin.machine, pin.period, pin.product) === keyOf(machine, period, product);
  return saved.problem[table].find(isThere);
}

export function setLevel(desk, cell, slot, id) {
  const verb = isPm(cell.machine, levelOf(cell.machine, id)) ? `Put ${id}` : "Dropped the PM";
  const entry = patternEntry(desk, cell, { levels: cell.levels.with(slot, id) });
  desk.draft.change(`${verb} on ${where(cell)}`, [entry]);
}

export function dropPm(desk, cell) {
  const levels = cell.levels.map(() => leastLevel(cell.machine).id);
  desk.draft.change(`Dropped the PM on ${where(cell)}`, [patternEntry(desk, cell, { levels })]);
}

export function setSlots(desk, cell, count) {
  const entry = patternEntry(desk, cell, { levels: inSlots(cell.machine, cell.levels, count) });
  desk.draft.change(`Gave ${where(cell)} ${count} slots`, [entry]);
}

export function canTakePm(from, to) {
  return to.machine.id === from.machine.id && to.position !== from.position && to.levels.length > 0;
}

/** It takes a slot without PM if there is one, and otherwise changes places with another PM. */
export function movePm(desk, from, slot, to) {
  const isFree = (at) => !isPm(to.machine, levelOf(to.machine, to.levels[at]));
  const same = Math.min(slot, to.levels.length - 1);
  const target = [same, ...to.levels.keys()].find(isFree) ?? same;
  const [id, other] = [from.levels[slot], to.levels[target]];
  const swap = isFree(target) ? "" : `, in place of ${other}`;
  desk.draft.change(
    `Moved ${id} on ${from.machine.id} from ${from.period.id} to ${to.period.id}${swap}`,
    [
      patternEntry(desk, from, { levels: from.levels.with(slot, other) }),
      patternEntry(desk, to, { levels: to.levels.with(target, id) }),
      pmPinEntry(desk, to, to.pin || (from.pin && "pm")),
    ],
  );
}

/** `work` has `idle`, and a `roster` where there are any. */
export function setWork(desk, cell, work) {
  const label = work.idle ? "idle" : (work.roster ?? "at work");
  desk.draft.change(`Set ${where(cell)} to ${label}`, [patternEntry(desk, cell, work)]);
}

export function pinPm(desk, cell, reach) {
  const label = `${reach ? "Pinned" : "Unpinned"} ${where(cell)}`;
  desk.draft.change(label, [pmPinEntry(desk, cell, reach)]);
}

export function resizeLot(desk, cell, product, quantity) {
  const verb = quantity ? `Set ${product} to ${number(quantity)}` : `Dropped ${product}`;
  desk.draft.change(`${verb} on ${where(cell)}`, [lotEntry(cell, product, quantity)]);
}

export function canTakeLot(desk, lot, from, to) {
  const isRouted = (routing) =>
    routing.product === lot.product && routing.machine === to.machine.id;
  return to.key !== from.key && !to.idle && desk.problem.routings.some(isRouted);
}

/** It joins any lot of its product that is there. */
export function moveLot(desk, from, lot, to) {
  const there = to.lots.find(({ product }) => product === lot.product);
  desk.draft.change(`Moved ${lot.product} from ${where(from)} to ${where(to)}`, [
    lotEntry(from, lot.product, 0),
    lotEntry(to, lot.product, lot.quantity + (there?.quantity ?? 0)),
    lotPinEntry(desk, to, lot.product, Boolean(lot.isPinned || there?.isPinned)),
  ]);
}

/** It is pinned at the size that is on show, even if that was cut to fit. */
export function pinLot(desk, cell, { product, quantity }, isPinned) {
  desk.draft.change(`${isPinned ? "Pinned" : "Unpinned"} ${product} on ${where(cell)}`, [
    lotPinEntry(desk, cell, product, isPinned),
    ...(isPinned ? [lotEntry(cell, product, quantity)] : []),
  ]);
}

/** The cuts to the lots that the planner has left alone which would end the cell's overrun. */
export function cutsToFit(desk, cell) {
  const free = cell.lots.filter((lot) => lot.quantity && !lot.isChanged && !lot.isPinned);
  return cell.overrun ? cutBy(cell.overrun, free, desk.problem) : [];
}

export function cutToFit(desk, cell) {
  const entries = cutsToFit(desk, cell).map((cut) => lotEntry(cell, cut.product, cut.quantity));
  desk.draft.change(`Cut the other lots on ${where(cell)} to fit`, entries);
}

// Drawing the calendar's cells.

import { counted, number, riskyShare, share } from "../format.js";
import { levelClass } from "../plan/levels.js";
import { el, svg } from "../ui/dom.js";

/** More PMs than this in a period are counted by level. */
const MOST_CHIPS = 4;

export function pinSign(label = "pinned") {
  return el("span.pin", { role: "img", "aria-label": label, title: label });
}

const unseen = (text) => el("span.unseen", text);

/** All that `cellContent` draws, so that a cell which looks the same is left alone. */
export function lookOf(cell, lots) {
  const { machine: _m, period: _p, saved: _s, figures: _f, pms: _l, lots: all, ...rest } = cell;
  return JSON.stringify([rest, all.length, lots], (_, value) =>
    typeof value === "number" ? Number(value.toPrecision(5)) : value,
  );
}

export function cellClass({ idle, isChanged, lots, broken, isAtRisk }) {
  const marks = {
    off: idle,
    changed: isChanged || lots.some((lot) => lot.isChanged),
    broken: broken.length > 0,
    "at-risk": isAtRisk,
  };
  return Object.keys(marks)
    .filter((name) => marks[name])
    .join(" ");
}

/** `lots` are those to list, or null if they are only counted. */
export function cellContent(cell, lots) {
  const pin = cell.pin && pinSign(cell.pin === "pm" ? "PM pinned" : "PM and roster pinned");
  const chance = riskyShare(cell.chance);
  const made = cell.lots.filter((lot) => lot.quantity).length;
  return [
    el("div.top", cell.teeth && sawTooth(cell), el("div.pms", chips(cell), pin)),
    el("div.work", cell.idle && !made ? idleText(cell) : [loadBar(cell), rosterText(cell)]),
    cell.isAtRisk && lots && el("div.risk", `${chance} to finish`),
    cell.broken.length > 0 && el("div.breach", { title: cell.broken[0].message }, "Breaks a rule"),
    lots?.length > 0 && el("ul.lots", { style: { "--lots": lots.length } }, lots.map(lotLine)),
    !lots &&
      made > 0 &&
      el(
        "div.tally",
        counted(made, "lot"),
        cell.isAtRisk &&
          el("span.risk", { title: "Chance to finish" }, chance, unseen(" to finish")),
      ),
  ];
}

function chips({ machine, pms }) {
  const chip = ({ slot, level }, count = 1) =>
    el(
      `span.chip.${levelClass(machine, level)}`,
      { draggable: "true", "data-slot": slot, title: level.id },
      count > 1 ? `${count} × ${level.id}` : level.id,
    );
  if (pms.length <= MOST_CHIPS) return pms.map((pm) => chip(pm));
  const byLevel = Map.groupBy(pms, ({ level }) => level);
  return [...byLevel.values()].map((same) => chip(same[0], same.length));
}

/** Each cell draws its own piece, and the pieces meet. */
function sawTooth({ teeth, maxAge, ageScale }) {
  const y = (age) => (100 - (96 * age) / ageScale).toFixed(1);
  const line = teeth.map(({ at, age }) => `${(100 * at).toFixed(1)},${y(age)}`).join(" ");
  const label = `Age ${number(teeth[0].age)} to ${number(teeth.at(-1).age)}`;
  return svg(
    "svg",
    { viewBox: "0 0 100 100", preserveAspectRatio: "none", role: "img", "aria-label": label },
    svg("polygon", { points: `0,100 ${line} 100,100` }),
    svg("polyline", { points: line }),
    maxAge != null && maxAge <= ageScale && svg("path", { d: `M0 ${y(maxAge)}H100` }),
  );
}

function idleText({ isShut }) {
  return el("span.muted", isShut ? "Shut down" : "Idle");
}

function rosterText({ roster, isOvertime }) {
  return roster && el(isOvertime ? "div.roster.overtime" : "div.roster", roster);
}

function loadBar({ load, available }) {
  if (available == null) return el("div.muted", "Load not known");
  if (!available) return meter(load ? 2 : 0, load ? "No time" : share(0));
  return meter(load / available, [unseen("Load "), share(load / available)]);
}

function meter(value, text) {
  const style = { "--share": `${Math.min(100, 100 * value)}%` };
  return el(value > 1 + 1e-6 ? "div.meter.over" : "div.meter", { style }, text);
}

function lotLine({ product, quantity, isPinned, isChanged, cutFrom }) {
  const title = cutFrom && `Cut from ${number(cutFrom)} to fit`;
  const marks = [isChanged && "changed", cutFrom && "cut", !quantity && "dropped"];
  return el(
    "li",
    {
      draggable: String(quantity > 0),
      "data-product": product,
      class: marks.filter(Boolean).join(" "),
      title,
    },
    el("span", product, isPinned && pinSign()),
    " ",
    el("b", number(quantity)),
  );
}

export function crewContent({ used, limit }) {
  if (limit == null) return used ? number(used) : el("span.muted", "0");
  const isOver = used > limit * (1 + 1e-6);
  const text = [`${number(used)} of ${number(limit)}`, isOver && unseen(", too much")];
  return meter(isOver ? 2 : used / (limit || 1), text);
}

// A period's PM slots on a line of time, and the key to their marks.

import { exact, plantTime, share, withUnit } from "../format.js";
import { effectOf, isCarried, levelOf, levelsOf } from "../problem.js";
import { el } from "../ui/dom.js";

/** With more slots than this, the marks would overlap, so the pattern is spelt out. */
export const MOST_MARKS = 12;

const STRONG = 0.75;

/** A level's initial, or its number where two levels of the machine share one. */
function signOf(machine, level) {
  const initials = levelsOf(machine).map(({ id }) => [...id][0].toUpperCase());
  const position = levelsOf(machine).indexOf(level);
  return new Set(initials).size === initials.length ? initials[position] : `${position + 1}`;
}

export function mark(machine, level) {
  const effect = effectOf(machine, level);
  const strength = effect >= STRONG ? "strong" : "partial";
  return el(
    `span.mark.${effect ? strength : "plain"}`,
    { "aria-hidden": "true" },
    signOf(machine, level),
  );
}

export function levelLegend(machine, { currency }) {
  const entry = (level) => {
    const cost = withUnit(exact(level.cost), currency);
    const title = `Costs ${cost}, and takes away ${share(effectOf(machine, level))} of the wear`;
    return el("li", { title }, mark(machine, level), level.id);
  };
  return el("ul.legend", { "aria-label": "PM levels" }, levelsOf(machine).map(entry));
}

export function pmTrack(problem, machine, { levels, times, workingTime }) {
  if (!levels.length) return el("span.muted", "No slots");
  if (levels.length > MOST_MARKS) return inRuns(levels);
  const slot = (id, position) => {
    const label = `${id} after ${plantTime(times[position], problem)}`;
    // A carried machine's slot starts its interval, and is drawn in the middle of it.
    const at = isCarried(machine)
      ? (position + 0.5) / levels.length
      : times[position] / workingTime;
    const style = { left: `${100 * at}%` };
    return el(
      "span.slot",
      { role: "img", "aria-label": label, title: label, style },
      mark(machine, levelOf(machine, id)),
      el("span.level", id),
    );
  };
  return el("div.track", { style: { "--slots": levels.length } }, levels.map(slot));
}

/** Such as "6 × none, full". */
function inRuns(levels) {
  const runs = [];
  for (const level of levels) {
    if (runs.at(-1)?.level !== level) runs.push({ level, count: 0 });
    runs.at(-1).count += 1;
  }
  return runs.map(({ level, count }) => (count > 1 ? `${count} × ${level}` : level)).join(", ");
}

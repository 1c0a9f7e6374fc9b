// How a PM level is shown.

import { exact, share, withUnit } from "../format.js";
import { effectOf, isPm } from "../problem.js";

const STRONG = 0.9;

/** The darker the mark, the more wear it takes away. */
export function levelClass(machine, level) {
  return effectOf(machine, level) >= STRONG ? "strong" : "partial";
}

export function levelText(machine, level, { currency }) {
  if (!isPm(machine, level)) return level.id;
  const cost = withUnit(exact(level.cost), currency);
  return `${level.id}: ${cost}, ${share(effectOf(machine, level))} younger`;
}

// What a plan comes to, in four figures.

import {
  alike,
  counted,
  EXACT_GAP,
  gapAmount,
  gapText,
  percent,
  riskyShare,
  share,
  withUnit,
} from "../format.js";
import { links } from "../links.js";
import { el } from "../ui/dom.js";
import { figures } from "../ui/screen.js";
import { WIDE_GAP } from "../words.js";
import { onTime } from "./model.js";

/** Of the plan with the planner's changes, or without them while they have no price. */
export function headline(desk) {
  const { plan, saved } = desk;
  const isOutdated = desk.isChanged && plan === saved;
  const ceiling = plan !== saved && desk.keepsItsBound && underBound(plan.result, saved.result);
  const { profit, breakdown, currency } = plan.result;
  const spell = alike(Object.values(breakdown));
  const money = (amount) => withUnit(spell(amount), currency);
  const income = breakdown.revenue + breakdown.nonconforming_revenue;
  const margin = income > 0 && profit > 0 && `${percent(profit / income)} of all sales`;
  return figures(
    ["Expected profit", money(profit), isOutdated ? "Without your changes" : margin],
    ["How close to the best", ...proof({ ...plan.result, ...ceiling }, currency)],
    ["Demand met on time", ...service(plan)],
    ["Lowest chance to finish", ...risk(plan)],
  );
}

/** A price comes with no bound of its own. */
function underBound({ profit }, { bound }) {
  const gap = profit ? Math.max(0, bound - profit) / Math.abs(profit) : null;
  return { status: null, bound, gap };
}

function proof({ status, profit, bound, gap }, currency) {
  if (bound == null) return ["Not known", "Nothing is proven about better plans"];
  if (gap != null && gap <= EXACT_GAP) return ["Proven best", "No plan earns more"];
  const ceiling = `At most ${gapAmount(bound - profit, currency)} below the best`;
  if (gap == null) return ["Not known", ceiling];
  const more = status === "feasible" ? ". More time may narrow this" : "";
  return [gap < WIDE_GAP ? `Within ${gapText(gap)}` : "May be far off", ceiling + more];
}

function service({ job, products }) {
  const short = products.filter((product) => product.isShort).length;
  const href = links.tab(job.id, "products", { show: "short" });
  const note = short
    ? el("a", { href }, `${counted(short, "product")} late or short`)
    : "Nothing is late or lost";
  return [share(onTime(products)), note];
}

/** Such as "on 3 machines, in 12 of 26 periods". */
export function riskText({ machines }) {
  const risky = machines.flatMap(({ periods }) => periods.filter((period) => period.isAtRisk));
  const count = (name) => new Set(risky.map((row) => row[name])).size;
  const all = counted(machines[0].periods.length, "period");
  return `on ${counted(count("machine"), "machine")}, in ${count("period")} of ${all}`;
}

function risk({ job, machines }) {
  const periods = machines.flatMap((machine) => machine.periods);
  const worst = periods.reduce((a, b) =>
    b.completion_probability < a.completion_probability ? b : a,
  );
  const chance = (worst.isAtRisk ? riskyShare : share)(worst.completion_probability);
  if (worst.isAtRisk) {
    const href = links.tab(job.id, "calendar", { show: "risk" });
    return [chance, el("a.risk", { href }, `At risk ${riskText({ machines })}: what to do`)];
  }
  const where = `${worst.machine} in ${worst.period}`;
  return [chance, chance === "100%" ? "Every period's lots fit" : where];
}

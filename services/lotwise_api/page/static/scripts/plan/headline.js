// What a plan comes to, in four figures.

import { alike, counted, EXACT_GAP, gapText, percent, share, withUnit } from "../format.js";
import { links } from "../links.js";
import { el } from "../ui/dom.js";
import { figures } from "../ui/screen.js";
import { WIDE_GAP } from "../words.js";
import { onTime } from "./model.js";

export function headline(plan) {
  const { profit, breakdown, currency } = plan.result;
  const spell = alike(Object.values(breakdown));
  const money = (amount) => withUnit(spell(amount), currency);
  const income = breakdown.revenue + breakdown.nonconforming_revenue;
  const margin = income > 0 && profit > 0 && `${percent(profit / income)} of all sales`;
  return figures(
    ["Expected profit", money(profit), margin],
    ["How close to the best", ...proof(plan.result, money)],
    ["Demand met on time", ...service(plan)],
    ["Lowest chance to finish", ...risk(plan)],
  );
}

function proof({ status, bound, gap }, money) {
  if (bound == null) return ["Not known", "Nothing is proven about better plans"];
  const ceiling = `No plan earns more than ${money(bound)}`;
  if (gap == null) return ["Not known", ceiling];
  if (gap <= EXACT_GAP) return ["Proven best", "No plan earns more"];
  const more = status === "optimal" ? "" : ". More time may narrow this";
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

function risk({ job, machines }) {
  const periods = machines.flatMap((machine) => machine.periods);
  const worst = periods.reduce((a, b) =>
    b.completion_probability < a.completion_probability ? b : a,
  );
  const risky = periods.filter((period) => period.isAtRisk).length;
  const chance = share(worst.completion_probability);
  if (risky) {
    const href = links.tab(job.id, "machines", { show: "risk" });
    return [chance, el("a.risk", { href }, `${counted(risky, "period")} at risk`)];
  }
  const where = `${worst.machine} in ${worst.period}`;
  return [chance, chance === "100%" ? "Every period's lots fit" : where];
}

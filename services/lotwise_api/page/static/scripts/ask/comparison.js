// The gain over separate planning.

import { alike, labelled, NOTHING, percent, plantTime, withUnit } from "../format.js";
import { bars, chart, colours, nameAxis, tooltip, valueAxis } from "../ui/chart.js";
import { el } from "../ui/dom.js";
import { notice } from "../ui/notices.js";
import { fold } from "../ui/screen.js";
import { numbers, table, words } from "../ui/table.js";
import { statusText, termsOf } from "../words.js";

const STRATEGIES = {
  integrated: ["Planned together", "The highest profit"],
  maintenance_first: ["Maintenance first", "The lowest upkeep cost"],
  production_first: ["Production first", "The most available time"],
  quality_first: ["Quality first", "The least time out of control"],
  no_pm: ["No PM", "The lowest PM spend"],
  fixed_interval: ["Fixed interval", "One PM every so many hours worked, as a CMMS does"],
};

export function comparisonAnswer({ strategies }, problem) {
  const { currency } = problem;
  const all = Object.entries(strategies).map(([name, strategy]) => {
    const [label, aim] = STRATEGIES[name] ?? [name];
    const more = strategy.gain == null ? null : strategies.integrated.profit - strategy.profit;
    return { ...strategy, label, aim, more, isSeparate: name !== "integrated" };
  });
  if (strategies.integrated?.profit == null) {
    return notice("warn", "There is no integrated plan to compare with");
  }
  const spell = alike(all.map((each) => each.profit));
  const rivals = all.filter((each) => each.isSeparate && each.more != null);
  const intervals = strategies.fixed_interval?.intervals;
  const isProven = all.every(({ status }) => status === "optimal" || status === "infeasible");
  return [
    el("p.verdict", verdict(rivals, spell, currency)),
    !isProven &&
      el(
        "p.muted",
        "All were planned anew, and not all are proven best: more time may change the gains.",
      ),
    rivals.length > 0 && gainChart(rivals, spell, currency),
    strategyTable(all, spell, currency),
    rivals.length > 0 && fold("Where the gain comes from", termTable(rivals, spell)),
    intervals && fold("The fixed intervals", intervalTable(intervals, problem)),
  ];
}

function verdict(rivals, spell, currency) {
  if (!rivals.length) return "No separate plan was found that keeps the rules.";
  const best = rivals.reduce((a, b) => (b.more < a.more ? b : a));
  if (spell(best.more) === spell(0))
    return `Here, “${best.label}” earns as much as planning together.`;
  const gain = `${withUnit(spell(best.more), currency)} (${percent(best.gain)})`;
  return `Planning together earns ${gain} more than the best separate plan, “${best.label}”.`;
}

function gainChart(rivals, spell, currency) {
  const gains = rivals.map((each) => each.more);
  const label = ({ raw }) => `Planning together earns ${withUnit(spell(raw), currency)} more`;
  const config = {
    data: {
      labels: rivals.map((each) => each.label),
      datasets: [bars("Gain", gains, colours.accent, { maxBarThickness: 24 })],
    },
    options: {
      indexAxis: "y",
      interaction: { axis: "y" },
      scales: { x: valueAxis(labelled("Gain from planning together", currency)), y: nameAxis() },
      plugins: { legend: { display: false }, tooltip: tooltip(spell, { label }) },
    },
  };
  return chart("The gain over each separate plan", config, `${4 + 2.25 * rivals.length}rem`);
}

function strategyTable(all, spell, currency) {
  const status = ({ result }) => [
    statusText(result),
    result.reasons.length > 0 && el("small.reason", result.reasons[0].message),
  ];
  const columns = [
    words("Plan", (each) => each.label),
    words("PM is chosen for", (each) => each.aim),
    numbers(labelled("Profit", currency), (each) => spell(each.profit)),
    numbers(labelled("Gain", currency), (each) => (each.isSeparate ? spell(each.more) : NOTHING)),
    numbers("Gain (%)", (each) => (each.isSeparate ? percent(each.gain) : NOTHING)),
    words("Outcome", status),
  ];
  return table("Plans compared", columns, all);
}

function intervalTable(intervals, problem) {
  const columns = [
    words("Machine", (row) => row.machine),
    words("PM", (row) => row.level ?? "None pays"),
    numbers("Every", (row) => plantTime(row.interval, problem)),
  ];
  return table("Fixed intervals", columns, intervals);
}

function termTable(rivals, spell) {
  const columns = [
    words("Item", (term) => term.label),
    ...rivals.map((each) => numbers(each.label, (term) => spell(each.gain_by_term?.[term.name]))),
  ];
  return [
    el("p.muted", "Above 0, planning together does better on that item."),
    table("Gain by item", columns, termsOf(...rivals.map((each) => each.gain_by_term))),
  ];
}

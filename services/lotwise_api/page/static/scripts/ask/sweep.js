// The profit for each value of one input.

import { alike, exact, labelled, number, withUnit } from "../format.js";
import { chart, colours, line, tooltip, valueAxis } from "../ui/chart.js";
import { el } from "../ui/dom.js";
import { numbers, pagedTable, words } from "../ui/table.js";
import { statusText } from "../words.js";
import { varyLabel } from "./inputs.js";

export function sweepAnswer(sweep, { currency }) {
  const input = inputOf(sweep, currency);
  const points = sweep.points.toSorted((a, b) => a.value - b.value);
  const planned = points.filter((point) => point.profit != null);
  const spell = alike(points.map((point) => point.profit));
  const money = (amount) => withUnit(spell(amount), currency);
  return [
    el("p.verdict", verdict(planned, input, money)),
    planned.length > 0 && sweepChart(points, input, spell, currency),
    pointTable(points, input, spell, currency),
  ];
}

/** How the swept input and its values are written. */
function inputOf({ vary, mode }, currency) {
  const label = varyLabel(vary);
  if (mode === "scale" || vary === "capacity_confidence") {
    const title = labelled(label, mode === "scale" ? "% of today" : "%");
    return { label, title, per: 100, spell: (value) => `${number(100 * value)}%` };
  }
  const unit = /^\w+_(budget|cost)$/.test(vary) ? currency : null;
  const spell = (value) => withUnit(exact(value), unit);
  return { label, title: labelled(label, unit), per: 1, spell };
}

function verdict(planned, input, money) {
  if (!planned.length) return `${input.label}: no plan was found for any of these values.`;
  const ends = [...new Set([planned[0], planned.at(-1)])];
  const profits = ends.map(({ profit, value }) => `${money(profit)} at ${input.spell(value)}`);
  return `${input.label}: the profit is ${profits.join(", and ")}.`;
}

function sweepChart(points, input, spell, currency) {
  const series = (name) => points.map((point) => ({ x: input.per * point.value, y: point[name] }));
  const isOpen = points.some((point) => point.status === "feasible");
  const datasets = [
    line("Profit", series("profit"), colours.accent, { pointRadius: 4 }),
    isOpen &&
      line("Upper bound", series("bound"), colours.amber, {
        borderDash: [6, 4],
        pointStyle: "rect",
      }),
  ];
  const title = ([first]) => input.spell(points[first.dataIndex].value);
  return chart(`Profit against ${input.title}`, {
    data: { datasets: datasets.filter(Boolean) },
    options: {
      scales: {
        x: valueAxis(input.title, { grid: { display: false }, bounds: "data" }),
        y: valueAxis(labelled("Profit", currency), { grace: "5%" }),
      },
      plugins: { legend: { display: isOpen }, tooltip: tooltip(spell, { title }) },
    },
  });
}

function pointTable(points, input, spell, currency) {
  const term = (label, name) =>
    numbers(labelled(label, currency), (point) => spell(point.breakdown?.[name]));
  const outcome = (point) => [
    statusText(point),
    point.reasons.length > 0 && el("small.reason", point.reasons[0].message),
  ];
  const columns = [
    words(input.label, (point) => input.spell(point.value)),
    numbers(labelled("Profit", currency), (point) => spell(point.profit)),
    term("Sales", "revenue"),
    term("PM", "pm"),
    term("Shortage", "shortage"),
    words("Outcome", outcome),
  ];
  return pagedTable("Profit by value", columns, points, { noun: "values", size: 20 });
}

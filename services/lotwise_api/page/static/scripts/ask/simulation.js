// The spread of profit when a plan meets chance.

import { alike, counted, labelled, number, percent, share, withUnit } from "../format.js";
import { bars, chart, colours, line, tooltip, valueAxis } from "../ui/chart.js";
import { el } from "../ui/dom.js";
import { figures, fold } from "../ui/screen.js";
import { numbers, pagedTable, words } from "../ui/table.js";

/** A shortfall above this share of the planned profit is worth some advice. */
const NOTABLE = 0.05;

export function simulationAnswer(simulation, { currency }) {
  const { profit, runs } = simulation;
  const spell = alike([profit.planned, profit.p05, profit.p95]);
  const money = (amount) => withUnit(spell(amount), currency);
  const planned = profit.planned == null ? "" : `, against ${money(profit.planned)} planned`;
  const fallsShort = planned && profit.planned - profit.mean > NOTABLE * Math.abs(profit.planned);
  const advice =
    "A machine that stops early cannot finish its lots. A higher capacity confidence leaves " +
    "room for that: plan again with one, and simulate that plan too.";
  const error = profit.standard_error && `Standard error ${spell(profit.standard_error)}`;
  return [
    el(
      "p.verdict",
      `In ${counted(runs, "run")} it earns ${money(profit.mean)} on average${planned}.`,
    ),
    fallsShort && el("p.muted", advice),
    figures(
      ["A bad run", money(profit.p05), "1 in 20 earns less"],
      ["A typical run", money(profit.p50), "Half earn less"],
      ["A good run", money(profit.p95), "1 in 20 earns more"],
      ["Demand met", percent(simulation.fill_rate), "Late sales included"],
    ),
    simulation.histogram.length > 1 && histogram(simulation, spell, currency),
    fold(
      "The chart's numbers",
      error && el("p.muted", `${error} on the average.`),
      binTable(simulation, spell),
    ),
    fold("The periods that are finished least often", periodTable(simulation)),
  ];
}

function histogram({ histogram: bins, runs, profit }, spell, currency) {
  const points = bins.map((bin) => ({ x: (bin.low + bin.high) / 2, y: bin.runs / runs }));
  const top = 1.1 * Math.max(...points.map(({ y }) => y));
  const span = {
    min: Math.min(bins[0].low, profit.planned ?? Infinity),
    max: Math.max(bins.at(-1).high, profit.planned ?? -Infinity),
  };
  const marker = (label, x, colour, more) =>
    line(
      label,
      [0, top].map((y) => ({ x, y })),
      colour,
      { pointRadius: [0, 5], clip: false, ...more },
    );
  const datasets = [
    bars("Runs", points, colours["accent-soft"], {
      barPercentage: 0.92,
      categoryPercentage: 1,
      maxBarThickness: 200,
    }),
    marker("Average", profit.mean, colours.ink),
    profit.planned != null &&
      marker("Planned", profit.planned, colours.amber, { borderDash: [6, 4], pointStyle: "rect" }),
  ];
  const title = ([bar]) =>
    bar && `${spell(bins[bar.dataIndex].low)} to ${spell(bins[bar.dataIndex].high)}`;
  return chart("How often each profit was earned", {
    data: { datasets: datasets.filter(Boolean) },
    options: {
      interaction: { mode: "nearest", axis: "x" },
      scales: {
        x: valueAxis(labelled("Profit", currency), {
          grid: { display: false },
          offset: false,
          ...span,
        }),
        y: valueAxis("Share of runs", {
          ticks: { callback: (value) => `${number(100 * value)}%`, maxTicksLimit: 6 },
        }),
      },
      plugins: { tooltip: { ...tooltip(percent, { title }), filter: (at) => !at.datasetIndex } },
    },
  });
}

function binTable({ histogram: bins, runs }, spell) {
  const columns = [
    words("Profit", (bin) => `${spell(bin.low)} to ${spell(bin.high)}`),
    numbers("Runs", (bin) => number(bin.runs)),
    numbers("Share", (bin) => percent(bin.runs / runs)),
  ];
  return pagedTable("Runs by profit", columns, bins, { noun: "bars" });
}

function periodTable({ maintenance }) {
  const rows = maintenance.toSorted((a, b) => a.completion_probability - b.completion_probability);
  const columns = [
    words("Machine", (row) => row.machine),
    words("Period", (row) => row.period),
    numbers("Finished", (row) => share(row.completion_probability)),
    numbers("Time out of control", (row) => percent(row.out_of_control_share)),
    numbers("Breakdowns", (row) => number(row.expected_failures)),
  ];
  return pagedTable("Simulated periods", columns, rows, { noun: "periods" });
}

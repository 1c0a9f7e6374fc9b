// Step two: the profit and the bound as they close in on each other.

import { alike, duration, gapAmount, gapText, labelled, withUnit } from "../format.js";
import { cancelJob } from "../service/api.js";
import { serviceNow } from "../service/http.js";
import { chart, colours, line, tooltip, valueAxis } from "../ui/chart.js";
import { action } from "../ui/controls.js";
import { el, fill, setText } from "../ui/dom.js";
import { waiting } from "../ui/notices.js";
import { figures } from "../ui/screen.js";

const PATIENCE_MS = 8000;

export function queueText(job) {
  if (serviceNow() - Date.parse(job.created_at) < PATIENCE_MS) return "Waiting for a worker…";
  return (
    "Still waiting for a worker. The job starts by itself when one is free. If no other job " +
    "is running, ask whoever runs Lotwise to start a worker."
  );
}

export function planProgress(job, problem) {
  const status = waiting("");
  const now = el("div");
  const trace = traceChart(problem.currency);
  const stop = action("Stop", () => cancelJob(job.id));

  function update(latest) {
    const { profit } = latest.progress;
    const seconds = latest.started_at && (serviceNow() - Date.parse(latest.started_at)) / 1000;
    setText(status, statusText(latest));
    setText(stop, profit == null ? "Stop" : "Stop and keep this plan");
    fill(now, liveFigures(latest.progress, seconds, problem));
    if (seconds) trace.add(Math.max(seconds, 0), latest.progress);
  }

  const leave = "You can close this page. The job carries on, and is kept under Earlier jobs.";
  return {
    element: [el("div.spread", status, stop), now, trace.box, el("p.muted", leave)],
    update,
  };
}

function statusText(job) {
  if (job.state === "queued") return queueText(job);
  return job.progress.profit == null ? "Looking for a first plan…" : "Looking for a better plan…";
}

function liveFigures({ profit, bound, gap }, seconds, { currency, options }) {
  const money = (amount) => withUnit(alike([profit, bound])(amount), currency);
  const lacking = profit == null || bound == null ? "" : `${gapAmount(bound - profit, currency)}. `;
  return figures(
    ["Best plan so far", money(profit), "Its expected profit"],
    ["Upper bound", money(bound), "No plan can earn more"],
    ["Gap", gapText(gap), `${lacking}The search ends at ${gapText(options.gap)}`],
    ["Time", duration(Math.max(1, Math.round(seconds))), `Limit: ${duration(options.time_limit)}`],
  );
}

function traceChart(currency) {
  const [bounds, profits] = [[], []];
  const look = { stepped: true, pointRadius: (at) => (isLast(at) ? 4 : 0) };
  const datasets = [
    line("Upper bound", bounds, colours.amber, { ...look, borderDash: [6, 4], pointStyle: "rect" }),
    line("Best plan so far", profits, colours.accent, {
      ...look,
      fill: { target: 0, below: `${colours.accent}14`, above: "transparent" },
    }),
  ];
  const title = ([first]) => `After ${duration(first.parsed.x)}`;
  const box = chart("The best profit and its upper bound over time", {
    data: { datasets },
    options: {
      scales: {
        x: valueAxis("Seconds", { grid: { display: false } }),
        y: valueAxis(labelled("Profit", currency), { grace: "10%" }),
      },
      plugins: { tooltip: tooltip(undefined, { title }) },
    },
  });
  box.hidden = true;

  function add(x, { profit, bound }) {
    if (profit == null && bound == null) return;
    // Where nothing has changed, the last point moves on: a day's run must not fill the memory.
    const isLevel = (points, y) => points.at(-1)?.y === y && points.at(-2)?.y === y;
    const replaced = isLevel(profits, profit) && isLevel(bounds, bound) ? 1 : 0;
    profits.splice(profits.length - replaced, replaced, { x, y: profit });
    bounds.splice(bounds.length - replaced, replaced, { x, y: bound });
    box.hidden = false;
    box.chart.update();
  }

  return { box, add };
}

function isLast({ dataIndex, dataset }) {
  return dataIndex === dataset.data.length - 1;
}

// A fit, how sure it is, and the way to put it into the plant.

import { counted, NOTHING, number, share } from "../format.js";
import { go, links } from "../links.js";
import { keepPlant, mayReplacePlant } from "../load/plant.js";
import { asJson, checkProblem } from "../service/api.js";
import { bars, chart, colours, nameAxis, tooltip, valueAxis } from "../ui/chart.js";
import { action } from "../ui/controls.js";
import { el } from "../ui/dom.js";
import { fold } from "../ui/screen.js";
import { numbers, pagedTable, words } from "../ui/table.js";

const MACHINES_IN_A_CHART = 30;
const WEIBULL =
  "A shape above 1 means that it happens more often with age, so that PM can pay. The scale is " +
  "the age by which it has happened once, on average.";

const familyName = ({ distribution }) => distribution.replace("weibull", "Weibull");

export function fitAnswer(answer) {
  const best = [...Map.groupBy(answer.fits, (fit) => fit.machine).values()].map(([first]) => first);
  const estimates = best.flatMap(estimatesOf);
  return [
    el("p.verdict", verdict(answer)),
    el(
      "div.pair.top",
      estimates.length > 0 && estimateTable(estimates),
      answer.machines?.length > 0 && answer.failures > 0 && breakdownChart(answer.machines),
    ),
    answer.machines?.length > 0 && machineTable(answer.machines),
    estimates.some(({ label }) => label.endsWith("Weibull shape")) && el("p.muted", WEIBULL),
    answer.fits.length > best.length && fold("The other distributions", familyTable(answer.fits)),
    answer.problem &&
      el(
        "div.actions",
        action("Put it into the plant", () => putIn(answer.problem), { class: "primary" }),
      ),
  ];
}

async function putIn(problem) {
  const checked = await checkProblem(asJson(problem));
  if (
    !(await mayReplacePlant(
      "The fitted plant has the changes that were made before the fit, and no later ones.",
    ))
  )
    return;
  if (!keepPlant({ source: "your plant, with the log's fit", ...checked })) {
    throw Object.assign(
      new Error(
        "This browser has no room for it. Download the JSON, whose “problem” is the fitted plant.",
      ),
      { code: "no_room" },
    );
  }
  go(links.load);
}

function verdict({ fits, failures, shifts, units, machines, warnings: notices }) {
  const seen = [
    counted(failures, machines?.length ? "breakdown" : "failure"),
    shifts && `${counted(shifts, "drift")} out of control`,
  ];
  const basis = `${seen.filter(Boolean).join(" and ")}, on ${counted(units, machines?.length ? "machine" : "unit")}`;
  const has = (code) => notices.some((notice) => notice.code === code);
  if (!fits.length) return `Nothing could be fitted to ${basis}.`;
  if (has("no_wear"))
    return `Not all of it shows wear, or it is too short to tell. It has ${basis}.`;
  return `${has("few_failures") || has("loose_fit") ? "A rough fit" : "A fit"} to ${basis}.`;
}

function estimatesOf(fit) {
  const whose = fit.machine ? `${fit.machine}: ` : "";
  const parameters = (what, distribution, intervals) =>
    Object.entries(intervals ?? {}).map(([name, interval]) => ({
      label: `${whose}${what}, ${familyName(distribution)} ${name}`,
      value: distribution[name],
      interval,
      spell: number,
    }));
  const effects = Object.entries(fit.effects ?? {}).map(([level, value]) => ({
    label: `${whose}Age that ${level} takes off`,
    value,
    interval: fit.effect_intervals?.[level],
    spell: share,
  }));
  const isOfShifts = fit.shift && !fit.failure;
  return [
    ...parameters(
      isOfShifts ? "Drifting out of control" : "Breakdowns",
      fit.distribution,
      fit.intervals,
    ),
    ...(fit.shift && fit.failure
      ? parameters("Drifting out of control", fit.shift, fit.shift_intervals)
      : []),
    ...effects,
  ];
}

function estimateTable(estimates) {
  const columns = [
    words("Figure", (row) => row.label),
    numbers("Likeliest", ({ value, spell }) => (value == null ? "Cannot tell" : spell(value))),
    numbers(
      "95% sure to be",
      ({ interval, spell }) => interval?.map((end) => spell(end)).join(" to ") ?? NOTHING,
    ),
  ];
  return pagedTable("The fit's figures", columns, estimates, { noun: "figures", size: 12 });
}

function breakdownChart(machines) {
  const some = machines.slice(0, MACHINES_IN_A_CHART);
  const series = (name) => some.map((machine) => machine[name]);
  const datasets = [
    bars("In the log", series("breakdowns"), colours.grey),
    bars("Expected by the fit", series("expected_breakdowns"), colours.accent),
  ];
  const scales = { x: nameAxis(), y: valueAxis("Breakdowns", { beginAtZero: true }) };
  const options = { scales, plugins: { tooltip: tooltip() } };
  return chart(
    "Each machine's breakdowns, against those that the fit expects",
    { data: { labels: series("machine"), datasets }, options },
    "16rem",
  );
}

function machineTable(machines) {
  const against = (name) => (row) => `${row[name]} (${number(row[`expected_${name}`])})`;
  const columns = [
    words("Machine", (row) => row.machine),
    numbers("Time watched", (row) => number(row.working_time)),
    numbers("Breakdowns (expected)", against("breakdowns")),
    numbers("Drifts out of control (expected)", against("shifts")),
    numbers("Age today", (row) => number(row.age)),
  ];
  return pagedTable("The log's machines", columns, machines, { noun: "machines" });
}

function familyTable(fits) {
  const columns = [
    words("Distribution", (fit) =>
      [fit.machine, familyName(fit.distribution)].filter(Boolean).join(": "),
    ),
    numbers("AIC", (fit) => fit.aic.toFixed(1)),
  ];
  return [
    el("p.muted", "A lower AIC is better, and two that are less than 2 apart are a tie."),
    pagedTable("Distributions", columns, fits, { noun: "fits" }),
  ];
}

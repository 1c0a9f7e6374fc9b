// One machine's periods side by side: its PM, lots, load, quality and risk.

import { number, percent, plantTime, share } from "../format.js";
import { isCarried } from "../problem.js";
import { el } from "../ui/dom.js";
import { nonconformingShare } from "./model.js";
import { productLink, showPeriod } from "./period.js";
import { MOST_MARKS, pmTrack } from "./pm-track.js";

const LINES_OF_LOTS = 4;
// In pixels.
const [LABEL_WIDTH, LEAST_PERIOD_WIDTH, SLOT_WIDTH] = [220, 132, 22];

const ROWS = [
  {
    label: "PM slots",
    meaning:
      "When the machine is inspected, and the level of preventive maintenance that it then " +
      "gets. The darker the mark, the more wear it takes away.",
    cell: (period, { plan, machine }) => pmTrack(plan.problem, machine, period),
  },
  {
    label: "Roster",
    meaning: "How the period is worked.",
    isFor: (machine) => machine.rosters?.length,
    cell: (period) => period.roster,
  },
  {
    label: "Age",
    meaning: "The working time's worth of wear, before the period's PM and at its end.",
    isFor: isCarried,
    cell: (period) => `${number(period.opening_age)} to ${number(period.closing_age)}`,
  },
  { label: "Lots", meaning: "What to make, and how many units.", cell: lotsCell },
  {
    label: "Load",
    meaning:
      "The time that the lots and their setups take, against the time available: the working " +
      "time less PM, repairs, stops and any margin for the capacity confidence.",
    cell: (period, { plan }) => [
      meter(period.loadShare),
      el("small", `${number(period.load)} of ${plantTime(period.available_time, plan.problem)}`),
    ],
  },
  {
    label: "Nonconforming",
    meaning: "The expected share of bad units, which are made while the process is out of control.",
    cell: (period) => percent(nonconformingShare(period.lots)),
  },
  {
    label: "Chance to finish",
    meaning:
      "How likely the machine is to finish the period's lots, given breakdowns and stops. " +
      "To raise it, plan again with a higher capacity confidence.",
    cell: ({ completion_probability: chance, isAtRisk }) =>
      isAtRisk ? el("span.risk", `${share(chance)}, at risk`) : share(chance),
  },
];

export function periodsThatFit(machine) {
  const slots = Math.min(Math.max(...[machine.pm_slots].flat()), MOST_MARKS);
  const room = document.querySelector("main").clientWidth - LABEL_WIDTH;
  return Math.max(1, Math.floor(room / Math.max(LEAST_PERIOD_WIDTH, (slots + 1) * SLOT_WIDTH)));
}

/** Where not all lots fit, those of a product that `matches` come first, and then the longest. */
export function timeline(plan, machine, periods, matches) {
  const context = { plan, machine, matches };
  const rows = ROWS.filter(({ isFor }) => !isFor || isFor(machine));
  const head = (period) =>
    el(
      "th",
      { scope: "col" },
      detailsButton(period.period, period, context),
      period.isPinned && !period.idle && el("small", " PM pinned"),
    );
  const row = ({ label, meaning, cell }, position) =>
    el(
      "tr",
      el("th", { scope: "row", title: meaning }, label),
      periods.map((period) => {
        if (!period.idle) return el("td", cell(period, context));
        const why = period.isShut ? "Shut down" : "Idle";
        const pm = period.levels.length > 0 && pmTrack(plan.problem, machine, period);
        return position === 0 && el("td.off", { rowspan: rows.length }, pm, el("span", why));
      }),
    );
  return el(
    "div.scroller",
    el(
      "table.timeline",
      { "aria-label": `Timeline of ${machine.id}`, style: { "--periods": periods.length } },
      el("thead", el("tr", el("th", { scope: "col" }, "Period"), periods.map(head))),
      el("tbody", rows.map(row)),
    ),
  );
}

export function timelineGuide() {
  const entry = ({ label, meaning }) => [el("dt", label), el("dd", meaning)];
  const period = { label: "Period", meaning: "Choose one to see all its lots, times and figures." };
  return el("dl.guide", [period, ...ROWS].map(entry));
}

function detailsButton(label, period, { plan, machine }) {
  const onclick = () => showPeriod(plan, machine, period);
  return el("button.link", { type: "button", "aria-haspopup": "dialog", onclick }, label);
}

function lotsCell(period, context) {
  const { plan, matches } = context;
  if (!period.lots.length) return el("span.muted", "None");
  const foremost = (a, b) => matches(b.product) - matches(a.product) || b.time - a.time;
  const lots =
    period.lots.length > LINES_OF_LOTS
      ? period.lots.toSorted(foremost).slice(0, LINES_OF_LOTS - 1)
      : period.lots;
  const entry = (lot) => el("li", productLink(plan, lot.product), " ", number(lot.quantity));
  const more = period.lots.length - lots.length;
  return [
    el("ul.lots", lots.map(entry)),
    more > 0 && el("small", detailsButton(`and ${more} more`, period, context)),
  ];
}

function meter(value) {
  const style = { "--share": `${Math.min(100, 100 * value)}%` };
  return el("div.meter", el("span", { style }), share(value));
}

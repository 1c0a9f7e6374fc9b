// The machines' timelines, with a search and filters.

import { counted, percent, share } from "../format.js";
import { sum } from "../problem.js";
import { bars, chart, colours, line, nameAxis, tooltip, valueAxis } from "../ui/chart.js";
import { choice, field, matcher, searchInput } from "../ui/controls.js";
import { el, fill } from "../ui/dom.js";
import { empty } from "../ui/notices.js";
import { pages } from "../ui/pages.js";
import { card, fold } from "../ui/screen.js";
import { nonconformingShare } from "./model.js";
import { levelLegend } from "./pm-track.js";
import { periodsThatFit, timeline, timelineGuide } from "./timeline.js";

const MACHINES_IN_A_PAGE = 6;
const FULL = 0.99;
const FILTERS = {
  all: () => true,
  risk: (period) => period.isAtRisk,
  full: (period) => period.loadShare >= FULL,
  off: (period) => period.idle,
};

export function machinesPanel(plan) {
  const [list, tally] = [el("div"), el("p.muted", { role: "status" })];
  const search = searchInput("Machine or product", draw);
  const filter = choice(
    [
      ["all", "All periods"],
      ["risk", `At risk: under ${share(plan.likely)} to finish`],
      ["full", "Fully loaded"],
      ["off", "Idle or shut down"],
    ],
    draw,
  );
  const from = choice([...plan.problem.periods.map(({ id }) => id).entries()], draw);

  function draw() {
    const matches = matcher(search);
    const isWanted = (period) =>
      period.position >= Number(from.value) &&
      FILTERS[filter.value](period) &&
      (matches(period.machine) || period.lots.some((lot) => matches(lot.product)));
    const found = plan.machines
      .map((machine) => ({ machine, periods: machine.periods.filter(isWanted) }))
      .filter(({ periods }) => periods.length);
    fill(tally, counted(found.length, "machine"));
    const cards = (some) => some.map((each) => machineCard(plan, each, matches));
    const paged = pages(found, { size: MACHINES_IN_A_PAGE, noun: "machines", draw: cards });
    fill(list, found.length ? paged.element : empty("Nothing matches. Try a wider search."));
  }

  function open(query) {
    if (Object.hasOwn(FILTERS, query.get("show"))) {
      [search.value, filter.value, from.value] = ["", query.get("show"), 0];
    } else if (list.hasChildNodes()) {
      return;
    }
    draw();
  }

  const toolbar = el(
    "div.toolbar",
    field("Search", search),
    field("Show", filter),
    field("From period", from),
    tally,
  );
  const guide = fold("How to read a timeline", timelineGuide());
  return { element: el("div.stack", toolbar, guide, list), open };
}

function machineCard(plan, { machine, periods }, matches) {
  const size = periodsThatFit(machine);
  const horizon =
    periods.length > size ? horizonChart(machine, periods, (at) => paged.turnTo(at)) : null;
  const draw = (some) => {
    horizon?.highlight(some);
    return timeline(plan, machine, some, matches);
  };
  const paged = pages(periods, { size, noun: "periods", draw });
  const element = card(
    machine.id,
    el("div.spread", el("p.muted", summary(machine)), levelLegend(machine, plan.problem)),
    horizon?.box,
    paged.element,
  );
  element.classList.add("machine");
  return element;
}

function summary({ periods }) {
  const lots = periods.flatMap((period) => period.lots);
  if (!lots.length) return "Makes nothing";
  const load = sum(periods, (each) => each.load) / sum(periods, (each) => each.available_time);
  const bad = percent(nonconformingShare(lots));
  return `${counted(lots.length, "lot")} · ${share(load)} loaded · ${bad} nonconforming`;
}

/** All the periods at a glance, where the timeline has room for only some. */
function horizonChart(machine, periods, turnTo) {
  const series = (name) => periods.map((period) => (period.idle ? null : period[name]));
  const load = bars("Load", series("loadShare"), colours["accent-soft"]);
  const config = {
    data: {
      labels: periods.map((each) => each.period),
      datasets: [
        load,
        line("Chance to finish", series("completion_probability"), colours.ink, {
          borderWidth: 1.5,
          pointRadius: 2,
        }),
      ],
    },
    options: {
      onClick: (_event, [hit]) => hit && turnTo(hit.index),
      scales: {
        x: nameAxis(),
        y: valueAxis(null, { min: 0, max: 1, ticks: { callback: share, stepSize: 0.5 } }),
      },
      clip: false,
      plugins: { tooltip: tooltip(share, { footer: () => "Click to see it below" }) },
    },
  };
  const box = chart(`Load and chance to finish of ${machine.id}, by period`, config, "8.5rem");

  function highlight(shown) {
    load.backgroundColor = periods.map((period) =>
      shown.includes(period) ? colours["accent-mid"] : `${colours["accent-soft"]}99`,
    );
    box.chart?.update();
  }

  return { box, highlight };
}

// One machine at a time: its age as a saw-tooth, and its figures period by period.

import {
  counted,
  labelled,
  NOTHING,
  number,
  percent,
  riskyShare,
  share,
  timeUnits,
} from "../format.js";
import { links } from "../links.js";
import { inPeriod, isCarried, isPm, levelOf, sum } from "../problem.js";
import { chart, colours, line, tooltip, valueAxis } from "../ui/chart.js";
import { choice, field } from "../ui/controls.js";
import { el, fill } from "../ui/dom.js";
import { empty } from "../ui/notices.js";
import { card } from "../ui/screen.js";
import { numbers, pagedTable, words } from "../ui/table.js";
import { ageTeeth } from "./ages.js";
import { nonconformingShare } from "./model.js";

const PERIODS_IN_A_PAGE = 26;
const FULL = 0.99;
const MARKS = ["circle", "rectRot", "triangle", "rect"];
const FILTERS = {
  all: () => true,
  risk: (period) => period.isAtRisk,
  full: (period) => period.loadShare >= FULL,
  off: (period) => period.idle,
};

export function machinesPanel(desk) {
  const detail = el("div");
  const chosen = choice([...desk.plan.machines.map(({ id }) => id).entries()], update);
  const filter = choice(
    [
      ["all", "All periods"],
      ["risk", `At risk: under ${share(desk.plan.likely)} to finish`],
      ["full", "Fully loaded"],
      ["off", "Idle or shut down"],
    ],
    update,
  );

  function update() {
    fill(detail, machineCard(desk.plan, desk.plan.machines[chosen.value], FILTERS[filter.value]));
  }

  function open(query) {
    const index = desk.plan.machines.findIndex(({ id }) => id === query.get("machine"));
    if (index >= 0) chosen.value = index;
    if (Object.hasOwn(FILTERS, query.get("show"))) filter.value = query.get("show");
    update();
  }

  const toolbar = el("div.toolbar", field("Machine", chosen), field("Show", filter));
  return { element: el("div.stack", toolbar, detail), open, update };
}

function machineCard(plan, machine, isWanted) {
  const periods = machine.periods.filter(isWanted);
  const paging = { noun: "periods", size: PERIODS_IN_A_PAGE };
  return card(
    machine.id,
    el("p.muted", summary(machine)),
    isCarried(machine) && ageChart(plan.problem, machine),
    periods.length
      ? pagedTable(`${machine.id} by period`, periodColumns(plan, machine), periods, paging)
      : empty("It has no such periods."),
  );
}

function summary(machine) {
  const { periods } = machine;
  const wear = isCarried(machine) ? "Its wear carries over" : "It starts each period as new";
  const lots = periods.flatMap((period) => period.lots);
  if (!lots.length) return `${wear} · Makes nothing`;
  const load = sum(periods, (each) => each.load) / sum(periods, (each) => each.available_time);
  const bad = percent(nonconformingShare(lots));
  return `${wear} · ${counted(lots.length, "lot")} · ${share(load)} loaded · ${bad} nonconforming`;
}

function ageChart(problem, machine) {
  const points = machine.periods.flatMap((row) =>
    ageTeeth(machine, row, row.opening_age).map(({ at, age, pm }) => ({
      x: row.position + at,
      y: age,
      pm,
    })),
  );
  const limits = machine.periods.flatMap(({ position }) =>
    [0, 1].map((end) => ({ x: position + end, y: inPeriod(machine.max_age, position) })),
  );
  const services = Map.groupBy(
    points.filter(({ pm }) => pm),
    ({ pm }) => pm,
  );
  const marks = [...services].map(([id, data], order) =>
    line(id, data, colours.ink, {
      showLine: false,
      pointRadius: 6,
      pointStyle: MARKS[order % MARKS.length],
      clip: false,
    }),
  );
  const datasets = [
    line("Age", points, colours.accent, {
      pointRadius: 0,
      order: 1,
      fill: { target: "origin", above: `${colours.accent}14` },
    }),
    machine.max_age != null &&
      line("Highest age allowed", limits, colours.bad, {
        pointRadius: 0,
        borderDash: [6, 4],
        borderWidth: 1.5,
      }),
    ...marks,
  ];
  const idAt = (x) => problem.periods[Math.floor(x)]?.id ?? "";
  const ticks = {
    stepSize: 1,
    callback: idAt,
    maxRotation: 0,
    align: "start",
    autoSkipPadding: 12,
  };
  const title = ([first]) => idAt(first.parsed.x) || "At the end";
  return chart(`The age of ${machine.id}, with each PM`, {
    data: { datasets: datasets.filter(Boolean) },
    options: {
      interaction: { mode: "nearest" },
      scales: {
        x: valueAxis(null, { min: 0, max: problem.periods.length, ticks }),
        y: valueAxis(labelled("Age", timeUnits(problem)), { min: 0, grace: "5%" }),
      },
      plugins: { tooltip: tooltip(number, { title }) },
    },
  });
}

function periodColumns({ job, problem }, machine) {
  const unit = timeUnits(problem);
  const link = ({ period }) =>
    el("a", { href: links.tab(job.id, "calendar", { machine: machine.id, period }) }, period);
  const pm = ({ levels }) =>
    levels.some((id) => isPm(machine, levelOf(machine, id))) ? levels.join(", ") : NOTHING;
  const work = ({ idle, isShut, roster }) => {
    if (!idle) return roster ?? "At work";
    return isShut ? "Shut down" : "Idle";
  };
  const chance = ({ completion_probability: value, isAtRisk }) =>
    isAtRisk ? el("span.risk", `${riskyShare(value)}, at risk`) : share(value);
  const atWork = (label, cell) => numbers(label, (row) => (row.idle ? NOTHING : cell(row)));
  return [
    words("Period", link),
    words("Roster", work),
    words("PM", pm),
    isCarried(machine) &&
      numbers(
        labelled("Age", unit),
        (row) => `${number(row.opening_age)} to ${number(row.closing_age)}`,
      ),
    atWork("Lots", (row) => row.lots.length),
    atWork(labelled("Load", unit), (row) => `${number(row.load)} of ${number(row.available_time)}`),
    atWork("Nonconforming", (row) => percent(nonconformingShare(row.lots))),
    atWork("Breakdowns", (row) => number(row.expected_failures)),
    atWork("Chance to finish", chance),
  ].filter(Boolean);
}

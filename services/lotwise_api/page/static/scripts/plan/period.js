// Everything about one machine in one period.

import { alike, exact, labelled, number, percent, plantTime, share, timeUnits } from "../format.js";
import { links } from "../links.js";
import { crewTimeOf, levelOf } from "../problem.js";
import { showDetails } from "../ui/dialog.js";
import { el } from "../ui/dom.js";
import { figures } from "../ui/screen.js";
import { numbers, pagedTable, table, words } from "../ui/table.js";
import { mark } from "./pm-track.js";

export function productLink({ job }, product) {
  return el("a", { href: links.tab(job.id, "products", { product }), title: product }, product);
}

export function showPeriod(plan, machine, period) {
  const title = `${machine.id} in ${period.period}`;
  if (period.idle) {
    const why = period.isShut ? "It is shut down" : "The plan leaves it off";
    const slots = period.levels.length > 0 && slotTable(plan.problem, machine, period);
    showDetails(title, el("p", `${why}, so it makes nothing and does not wear.`), slots);
    return;
  }
  showDetails(
    title,
    periodFigures(plan.problem, period),
    period.levels.length > 0 && slotTable(plan.problem, machine, period),
    period.lots.length > 0 && lotTable(plan, period),
  );
}

function periodFigures(problem, period) {
  return figures(
    [
      "Available time",
      plantTime(period.available_time, problem),
      `Working time: ${plantTime(period.workingTime, problem)}`,
    ],
    ["Chance to finish", share(period.completion_probability), `${share(period.loadShare)} loaded`],
    [
      "Time out of control",
      percent(period.out_of_control_share),
      `${share(period.shift_probability)} chance of any`,
    ],
    ["Breakdowns", number(period.expected_failures), "On average"],
  );
}

function slotTable(problem, machine, { levels, times }) {
  const slots = levels.map((id, position) => ({ position, level: levelOf(machine, id) }));
  const unit = timeUnits(problem);
  const columns = [
    words("PM slot", ({ position }) => position + 1),
    words("Level", ({ level }) => [mark(machine, level), " ", level.id]),
    numbers(labelled("From the start", unit), ({ position }) => number(times[position])),
    numbers(labelled("Takes", unit), ({ level }) => number(level.duration)),
    numbers(labelled("Crew", unit), ({ level }) => number(crewTimeOf(level))),
    numbers(labelled("Cost", problem.currency), ({ level }) => exact(level.cost)),
  ];
  return table("PM slots", columns, slots);
}

function lotTable(plan, { lots }) {
  const column = (label, name) => {
    const spell = alike(lots.map((lot) => lot[name]));
    return numbers(label, (lot) => spell(lot[name]));
  };
  const columns = [
    words("Lot", (lot) => productLink(plan, lot.product)),
    column("Units", "quantity"),
    column("Conforming", "conforming"),
    column("Nonconforming", "nonconforming"),
    column(labelled("Time with setup", timeUnits(plan.problem)), "time"),
  ];
  return pagedTable("Lots", columns, lots, { noun: "lots", size: 25 });
}

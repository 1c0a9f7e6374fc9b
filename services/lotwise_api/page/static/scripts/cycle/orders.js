// The plan's orders, machine by machine, to read on the shop floor or to download.

import { savedOnly } from "../edit/bar.js";
import { counted, number, plantTime, weekday } from "../format.js";
import { nameOf } from "../names.js";
import { levelClass } from "../plan/levels.js";
import { levelOf } from "../problem.js";
import { getOrders, ordersFile } from "../service/api.js";
import { action, choice, field } from "../ui/controls.js";
import { el, latestOnly, roomy } from "../ui/dom.js";
import { fileName, save } from "../ui/download.js";
import { empty, failure, waiting, warnings } from "../ui/notices.js";
import { pages } from "../ui/pages.js";
import { card } from "../ui/screen.js";

const CARDS_IN_A_PAGE = 30;
const NO_DATES = "A calendar file needs dates: give each period a start in the plant's file.";

export function ordersPanel(desk, signal) {
  const { job, problem } = desk.saved;
  const { periods, machines } = problem;
  const list = el("div.stack");
  const present = latestOnly(list, signal, failure);
  const spanOf = ({ id }, at) => [at + 1, at ? `${periods[0].id} to ${id}` : id];
  const span = choice(periods.map(spanOf), draw);
  const machine = choice([["", "All machines"], ...machines.map(({ id }) => [id, id])], draw);

  function draw() {
    present(waiting("Writing the orders…"), async (stop) =>
      orderCards(await getOrders(job.id, span.value, stop), problem, machine.value),
    );
  }

  const download = (label, format) =>
    action(el("span.capital", roomy("Orders "), `as ${label}`), async () => {
      save(await ordersFile(job.id, span.value, format), fileName(nameOf(job), "orders", format));
    });
  const downloads = el(
    "div.actions",
    download("a workbook", "xlsx"),
    periods[0].start && download("a calendar", "ics"),
    download("CSV", "csv"),
  );
  draw();
  const toolbar = el("div.toolbar", field("Periods", span), field("Machine", machine), downloads);
  const undated = !periods[0].start && el("small", NO_DATES);
  const note = savedOnly(desk, "These are the orders of");
  return { element: el("div.stack", note, toolbar, list, undated) };
}

function orderCards(orders, problem, wanted) {
  const cancelled = orders.cancelled.map((order) => ({ ...order, isCancelled: true }));
  const all = Map.groupBy(
    [...orders.maintenance, ...orders.production, ...cancelled],
    (order) => order.machine,
  );
  const machines = problem.machines.filter(({ id }) => !wanted || id === wanted);
  const groups = problem.periods.flatMap((period) =>
    machines
      .map((machine) => ({
        period,
        machine,
        own: all.get(machine.id)?.filter((order) => order.period === period.id),
      }))
      .filter(({ own }) => own?.length),
  );
  if (!groups.length) return empty("There are no orders here.");
  const draw = (some) =>
    el(
      "div.orders",
      some.map((group) => orderCard(group, problem)),
    );
  return [
    warnings(orders.warnings),
    pages(groups, { size: CARDS_IN_A_PAGE, noun: "lists", draw }).element,
  ];
}

function orderCard({ period, machine, own }, problem) {
  const lots = own.filter((order) => order.product && !order.isCancelled);
  const about = [counted(lots.length, "lot"), lots[0]?.start && dates(lots[0])];
  return card(
    `${machine.id} in ${period.id}`,
    el("p.muted", about.filter(Boolean).join(" · ")),
    el(
      "ul",
      own.map((order) => orderLine(order, machine, problem)),
    ),
  );
}

function dates({ start, due }) {
  return start === due ? weekday(start) : `${weekday(start)} to ${weekday(due)}`;
}

function orderLine(order, machine, problem) {
  const line = (what, amount, note) =>
    el("li", el("span", what), el("strong", amount), el("small", note), el("small.id", order.id));
  if (order.isCancelled) {
    return line(el("s", order.level ?? order.product), "Cancelled", "It was in the last plan");
  }
  if (order.product) {
    return line(
      order.product,
      number(order.quantity),
      `${plantTime(order.time, problem)} with setup`,
    );
  }
  const chip = el(`span.chip.${levelClass(machine, levelOf(machine, order.level))}`, order.level);
  const times = `Stops it ${plantTime(order.duration, problem)}; crew ${plantTime(order.crew_time, problem)}`;
  return line(chip, order.start ? dates(order) : "PM", times);
}

// One product's demand, lots, stock and backlog, period by period.

import { counted, NOTHING, number, percent } from "../format.js";
import { bars, chart, colours, line, nameAxis, tooltip, valueAxis } from "../ui/chart.js";
import { el } from "../ui/dom.js";
import { card } from "../ui/screen.js";
import { numbers, pagedTable, words } from "../ui/table.js";
import { nonconformingShare } from "./model.js";

const PERIODS_IN_A_PAGE = 13;
const CROWDED = 30;

export function productCard(problem, product) {
  const shortage =
    product.shortage === "lost"
      ? { name: "lost", label: "Lost" }
      : { name: "backlog", label: "Backlog" };
  return card(
    product.id,
    el("p.muted", summary(product)),
    flowChart(product, shortage),
    periodTable(product, shortage, problem.machines.length > 1),
    el("small", "Stock and backlog are counted at each period's end."),
  );
}

function summary({ lots, unmet, shortage, opening_stock: stock, opening_backlog: backlog }) {
  const parts = [
    lots.length ? counted(lots.length, "lot") : "Never made",
    lots.length && `${percent(nonconformingShare(lots))} nonconforming`,
    stock && `Opening stock ${number(stock)}`,
    backlog && `Opening backlog ${number(backlog)}`,
    unmet && `${number(unmet)} ${shortage === "lost" ? "lost" : "still owed at the end"}`,
  ];
  return parts.filter(Boolean).join(" · ");
}

function flowChart({ id, periods, isShort }, shortage) {
  const series = (name) => periods.map((row) => row[name]);
  const size = periods.length > CROWDED ? 3 : 4;
  const pointRadius = ({ raw }) => (raw ? size : 0);
  const datasets = [
    bars("Demand", series("demand"), colours.grey),
    bars("Made, conforming", series("conforming"), colours.accent),
    line("Stock", series("stock"), colours.amber, { pointRadius }),
    isShort &&
      line(shortage.label, series(shortage.name), colours.bad, {
        pointRadius,
        pointStyle: "triangle",
        borderDash: [5, 4],
      }),
  ];
  return chart(`Demand, production, stock and shortage of ${id}, by period`, {
    data: { labels: series("period"), datasets: datasets.filter(Boolean) },
    options: {
      scales: { x: nameAxis(), y: valueAxis("Units", { beginAtZero: true }) },
      plugins: { tooltip: tooltip() },
    },
  });
}

function periodTable({ id, periods }, shortage, namesMachines) {
  const amounts = (label, name) =>
    numbers(label, (row) => (row[name] ? number(row[name]) : NOTHING));
  const lot = ({ quantity, machine }) =>
    el("div", number(quantity), namesMachines && el("span.muted", ` on ${machine}`));
  const columns = [
    words("Period", (row) => row.period),
    amounts("Demand", "demand"),
    numbers("Lots", ({ lots }) => (lots.length ? lots.map(lot) : NOTHING)),
    amounts("Conforming", "conforming"),
    amounts("Sold", "sold"),
    amounts("Stock", "stock"),
    amounts(shortage.label, shortage.name),
  ];
  return pagedTable(`${id} by period`, columns, periods, {
    noun: "periods",
    size: PERIODS_IN_A_PAGE,
  });
}

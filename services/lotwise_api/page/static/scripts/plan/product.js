// One product's demand, lots, stock and backlog, period by period.

import { counted, NOTHING, number, percent } from "../format.js";
import { bars, chart, colours, line, nameAxis, tooltip, valueAxis } from "../ui/chart.js";
import { el } from "../ui/dom.js";
import { card } from "../ui/screen.js";
import { numbers, pagedTable, words } from "../ui/table.js";
import { nonconformingShare } from "./model.js";

const PERIODS_IN_A_PAGE = 13;
const AXIS_WIDTH = 80;

export function productCard(problem, product) {
  const shortage =
    product.shortage === "lost"
      ? { name: "lost", label: "Lost" }
      : { name: "backlog", label: "Backlog" };
  return card(
    product.id,
    el("p.muted", summary(product)),
    flowChart(product),
    stockChart(product, shortage),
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

function flowChart({ id, periods }) {
  const datasets = [
    bars("Demand", series(periods, "demand"), colours.grey),
    bars("Made, conforming", series(periods, "conforming"), colours.accent),
  ];
  return periodChart(`Demand and production of ${id}`, periods, datasets, "13rem");
}

function stockChart({ id, periods, isShort }, { name, label }) {
  const pointRadius = ({ raw }) => (raw ? 4 : 0);
  const dashed = { pointRadius, pointStyle: "triangle", borderDash: [5, 4] };
  const datasets = [
    periods.some((row) => row.stock) &&
      line("Stock", series(periods, "stock"), colours.amber, { pointRadius }),
    isShort && line(label, series(periods, name), colours.bad, dashed),
  ].filter(Boolean);
  return (
    datasets.length > 0 && periodChart(`Stock and shortage of ${id}`, periods, datasets, "10rem")
  );
}

function series(periods, name) {
  return periods.map((row) => row[name]);
}

function periodChart(description, periods, datasets, height) {
  // With axes of one width, the two charts' periods line up.
  const afterFit = (axis) => Object.assign(axis, { width: AXIS_WIDTH });
  const scales = {
    x: nameAxis({ offset: true }),
    y: valueAxis("Units", { beginAtZero: true, afterFit }),
  };
  const data = { labels: series(periods, "period"), datasets };
  return chart(description, { data, options: { scales, plugins: { tooltip: tooltip() } } }, height);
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

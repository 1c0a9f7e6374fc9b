// Tables. A column is `{ label, cell(row), numeric }`; the first one names the row.

import { el } from "./dom.js";
import { pages } from "./pages.js";

export function words(label, cell) {
  return { label, cell };
}

export function numbers(label, cell) {
  return { label, cell, numeric: true };
}

export function table(caption, columns, rows, rowClass = () => null) {
  const align = (column) => (column.numeric ? "numeric" : null);
  const head = (column) => el("th", { scope: "col", class: align(column) }, column.label);
  const line = (row) =>
    el(
      "tr",
      { class: rowClass(row) },
      el("th", { scope: "row" }, columns[0].cell(row)),
      columns.slice(1).map((column) => el("td", { class: align(column) }, column.cell(row))),
    );
  return el(
    "div.scroller",
    // On a narrow screen it scrolls, which the keyboard must be able to do.
    { tabindex: 0, role: "group", "aria-label": caption },
    el(
      "table",
      { "aria-label": caption },
      el("thead", el("tr", columns.map(head))),
      el("tbody", rows.map(line)),
    ),
  );
}

export function pagedTable(caption, columns, rows, { noun, size = 10 }) {
  return pages(rows, { size, noun, draw: (some) => table(caption, columns, some) }).element;
}

// The calendar's table: machines down, periods across, and one cell that has the keyboard.

import { day, labelled, plantTime, timeUnits } from "../format.js";
import { links } from "../links.js";
import { isCarried } from "../problem.js";
import { el, fill } from "../ui/dom.js";
import { cellClass, cellContent, crewContent, lookOf } from "./cell.js";

/** `indexes` are those of the machines to show. `lotsOf(cell)` gives the lots to list. */
export function calendarGrid(desk, indexes, lotsOf) {
  const { periods } = desk.problem;
  const places = new Map();
  const looks = new Map();
  const newCell = (index, position) => {
    const td = el("td", { role: "gridcell", tabindex: -1 });
    places.set(td, { index, position });
    return td;
  };
  const rows = indexes.map((index) => ({
    index,
    head: el("th", { scope: "row" }),
    tds: periods.map((_, position) => newCell(index, position)),
  }));
  const crewCells = periods.map(() => el("td"));
  const crewHead = el("th", { scope: "row" }, labelled("Crew", timeUnits(desk.problem)));
  const foot = el("tfoot", el("tr", crewHead, crewCells));
  const table = el(
    "table",
    { role: "grid", "aria-label": "The shop's calendar", style: { "--periods": periods.length } },
    el("thead", el("tr", el("th", { scope: "col" }, "Machine"), periods.map(periodHead))),
    el(
      "tbody",
      rows.map(({ head, tds }) => el("tr", head, tds)),
    ),
    foot,
  );
  let current = rows[0].tds[0];
  current.tabIndex = 0;

  function redraw(element, look, content) {
    if (looks.get(element) === look) return;
    looks.set(element, look);
    content();
  }

  function draw(shop) {
    for (const { index, head, tds } of rows) {
      const { machine } = shop.rows[index][0];
      redraw(head, `${machine.opening_age}`, () => fill(head, machineHead(desk, machine)));
      for (const [position, td] of tds.entries()) {
        const cell = shop.rows[index][position];
        const lots = lotsOf(cell);
        redraw(td, lookOf(cell, lots), () => {
          fill(td, cellContent(cell, lots)).className = cellClass(cell);
        });
      }
    }
    foot.hidden = shop.crew.every(({ used, limit }) => !used && limit == null);
    for (const [position, td] of crewCells.entries()) {
      const crew = shop.crew[position];
      redraw(td, JSON.stringify(crew), () => fill(td, crewContent(crew)));
    }
  }

  /** Makes a cell the current one, if its machine is on show. */
  function select({ index, position }) {
    const td = rows.find((row) => row.index === index)?.tds[position];
    if (!td) return null;
    Object.assign(current, { tabIndex: -1, ariaSelected: null });
    current = Object.assign(td, { tabIndex: 0, ariaSelected: "true" });
    return td;
  }

  const placeOf = (element) => places.get(element.closest("td"));
  return { element: el("div.calendar", table), indexes, draw, select, placeOf };
}

function periodHead({ id, start }) {
  return el(
    "th",
    { scope: "col" },
    id,
    start && [" ", el("time", { datetime: start }, day(start))],
  );
}

function machineHead({ job, problem }, machine) {
  const href = links.tab(job.id, "machines", { machine: machine.id });
  const age = isCarried(machine) && `Age ${plantTime(machine.opening_age ?? 0, problem)}`;
  return [el("a", { href, tabindex: -1 }, machine.id), age && el("small", age)];
}

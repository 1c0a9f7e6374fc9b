// A table of numbers that is edited in place, and takes a paste from a spreadsheet.

import { counted } from "../format.js";
import { field, matcher, searchInput, showValue } from "./controls.js";
import { el, fill, newId, setText } from "./dom.js";
import { empty } from "./notices.js";
import { pages } from "./pages.js";
import { cellText, numberReader, pastedRows, placed } from "./paste.js";

const ROWS_IN_A_PAGE = 16;

/**
 * `rows` and `columns` are names. `cellAt(row, column)` gives `{ key, saved, blank, hint }`, or
 * null where there is nothing to edit: the draft's key, the value without a change, the value of
 * an empty cell, and what an empty cell shows. `faultAt(key)` gives what is wrong there.
 */
export function sheet({ title, noun, corner, rows, columns, cellAt }, draft, faultAt) {
  const [list, note] = [el("div"), el("p.risk", { role: "status", hidden: true })];
  const search = searchInput(corner, build);
  let [found, shown, paged] = [[], [], null];

  function build() {
    const matches = matcher(search);
    found = [...rows.keys()].filter((row) => matches(rows[row]));
    paged = pages(found, { size: ROWS_IN_A_PAGE, noun, draw });
    fill(list, found.length ? paged.element : empty("Nothing matches. Try a wider search."));
  }

  function draw(some) {
    shown = some.map((row) => columns.map((_, column) => newCell(row, column)));
    const line = (row, at) =>
      el(
        "tr",
        el("th", { scope: "row" }, rows[row]),
        shown[at].map((cell) => cell?.td ?? el("td")),
      );
    const head = [corner, ...columns].map((name) => el("th", { scope: "col" }, name));
    shown.flat().find(Boolean)?.input.removeAttribute("tabindex");
    update();
    const parts = [el("thead", el("tr", head)), el("tbody", some.map(line))];
    return el("div.sheet", el("table", { "aria-label": title }, parts));
  }

  function newCell(row, column) {
    const cell = cellAt(row, column);
    if (!cell) return null;
    const fault = el("small.breach", { id: newId(), hidden: true });
    const input = el("input", {
      "aria-describedby": fault.id,
      inputmode: "decimal",
      tabindex: -1,
      placeholder: cell.hint,
      "aria-label": `${rows[row]}, ${columns[column]}`,
      onfocus: () => enter(input),
      onchange: () => commit(input, row, column),
      onkeydown: (event) => onKey(event, row, column),
      onpaste: (event) => onPaste(event, row, column),
    });
    return { ...cell, row, input, fault, td: el("td", input, fault) };
  }

  /** Tab leaves the table, as the arrows move within it. */
  function enter(input) {
    list.querySelector("input:not([tabindex])")?.setAttribute("tabindex", -1);
    input.removeAttribute("tabindex");
    input.select();
  }

  function write(label, texts) {
    const read = numberReader(texts.map(([, , text]) => text));
    const entries = texts.flatMap(([row, column, text]) => {
      const cell = cellAt(row, column);
      const value = read(text) ?? cell?.blank;
      return cell ? [[cell.key, cellText(value) === cellText(cell.saved) ? undefined : value]] : [];
    });
    draft.change(label, entries);
    update();
  }

  function commit(input, row, column) {
    if (input.value === input.defaultValue) return;
    input.defaultValue = input.value;
    write(`${title}: changed ${rows[row]}, ${columns[column]}`, [[row, column, input.value]]);
  }

  function onPaste(event, row, column) {
    const text = event.clipboardData.getData("text/plain");
    if (!/[\t\n]/.test(text)) return;
    event.preventDefault();
    event.target.value = event.target.defaultValue;
    const names = found.map((each) => rows[each]);
    const at = { row: found.indexOf(row), column };
    const { cells, leftOut } = placed(pastedRows(text), names, columns, at);
    const texts = cells.map(([down, ...rest]) => [found[down], ...rest]);
    write(`${title}: pasted ${counted(cells.length, "cell")}`, texts);
    note.hidden = !leftOut;
    setText(note, `Left out: ${counted(leftOut, "pasted cell")} with no row or column here.`);
  }

  function onKey(event, row, column) {
    const { key, target: input } = event;
    if (key === "Escape") input.value = input.defaultValue;
    const step = stepOf(event);
    if (!step) return;
    event.preventDefault();
    commit(input, row, column);
    focusOn(found[found.indexOf(row) + step[0]], column + step[1]);
  }

  function focusOn(row, column) {
    if (row === undefined || !(column in columns) || !cellAt(row, column)) return;
    const find = () => shown.map((cells) => cells[column]).find((cell) => cell?.row === row);
    const position = found.indexOf(row);
    if (!find()) paged.turnTo(position - (position % ROWS_IN_A_PAGE));
    find().input.focus();
  }

  function update() {
    for (const { key, saved, input, fault, td } of shown.flat().filter(Boolean)) {
      const [value, problem] = [draft.get(...key), faultAt(key)];
      showValue(input, cellText(value === undefined ? saved : value));
      td.classList.toggle("changed", value !== undefined);
      input.ariaInvalid = problem ? "true" : null;
      fault.hidden = !problem;
      setText(fault, problem ?? "");
    }
  }

  /** Goes to the cell with this key, if it is in this table. */
  function reveal(key) {
    const isIt = (row, column) => JSON.stringify(cellAt(row, column)?.key) === JSON.stringify(key);
    const row = rows.findIndex((_, each) => columns.some((_name, column) => isIt(each, column)));
    if (row < 0) return;
    search.value = "";
    build();
    focusOn(
      row,
      columns.findIndex((_, column) => isIt(row, column)),
    );
  }

  build();
  const finder = rows.length > ROWS_IN_A_PAGE && el("div.toolbar", field("Search", search));
  return { element: el("div.stack", finder, note, list), update, reveal };
}

/** Left and right leave a cell only from the end of its text, or while all of it is selected. */
function stepOf({ key, shiftKey, target: { selectionStart, selectionEnd, value } }) {
  if (key === "Enter") return [shiftKey ? -1 : 1, 0];
  if (shiftKey) return null;
  return {
    ArrowUp: [-1, 0],
    ArrowDown: [1, 0],
    ArrowLeft: selectionStart === 0 && [0, -1],
    ArrowRight: selectionEnd === value.length && [0, 1],
  }[key];
}

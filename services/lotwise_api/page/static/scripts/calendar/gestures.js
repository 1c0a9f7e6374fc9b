// Moving about the calendar and changing it, by keyboard and by dragging.

import * as moves from "../edit/moves.js";

const PERIODS_IN_A_LEAP = 4;

export const KEYS = [
  ["Arrows, Home, End", "Go to another cell"],
  ["Enter", "Open the cell, to change its PM, roster and lots"],
  ["Shift + ← or →", "Move its PM by a period"],
  ["Delete", "Drop its PM"],
  ["P", "Pin its PM, or unpin it"],
  ["Ctrl + Z, Ctrl + Y", "Undo and redo"],
  ["Escape", "Close the cell"],
];

/** `view` has `shop()`, `goTo(place)` and `open(place)`. */
export function listenToKeys(grid, desk, view) {
  grid.element.addEventListener("keydown", (event) => {
    const place = grid.placeOf(event.target);
    if (!place || event.ctrlKey || event.metaKey || event.altKey) return;
    const row = view.shop().rows[place.index];
    const act = keyActions(row, row[place.position], { grid, desk, view })[nameOfKey(event)];
    if (!act) return;
    event.preventDefault();
    act();
  });
}

function nameOfKey({ key, shiftKey }) {
  if (key.length === 1) return key.toLowerCase();
  return shiftKey ? `Shift+${key}` : key;
}

function keyActions(row, cell, { grid, desk, view }) {
  const { index, position } = cell;
  const along = (to) => () =>
    view.goTo({ index, position: Math.max(0, Math.min(to, row.length - 1)) });
  const down = (by) => () =>
    view.goTo({ index: grid.indexes[grid.indexes.indexOf(index) + by] ?? index, position });
  const carry = (others) => () => {
    const target = others.find((other) => moves.canTakePm(cell, other));
    if (!target || !cell.pms.length) return;
    moves.movePm(desk, cell, cell.pms[0].slot, target);
    view.goTo(target);
  };
  return {
    ArrowLeft: along(position - 1),
    ArrowRight: along(position + 1),
    ArrowUp: down(-1),
    ArrowDown: down(1),
    PageUp: along(position - PERIODS_IN_A_LEAP),
    PageDown: along(position + PERIODS_IN_A_LEAP),
    Home: along(0),
    End: along(row.length),
    Enter: () => view.open(cell),
    " ": () => view.open(cell),
    "Shift+ArrowLeft": carry(row.slice(0, position).reverse()),
    "Shift+ArrowRight": carry(row.slice(position)),
    Delete: () => moves.dropPm(desk, cell),
    Backspace: () => moves.dropPm(desk, cell),
    p: () => moves.pinPm(desk, cell, !cell.pin && "pm"),
  };
}

export function listenToDrags(grid, desk, view) {
  let [held, marked] = [null, null];
  const cellAt = ({ target }) => {
    const place = target instanceof Element && grid.placeOf(target);
    return place && view.shop().rows[place.index][place.position];
  };
  const mark = (td) => {
    marked?.classList.remove("target");
    marked = td;
    marked?.classList.add("target");
  };
  const listeners = {
    dragstart(event) {
      const from = cellAt(event);
      held = from && picked(desk, from, event.target.dataset);
      event.dataTransfer.effectAllowed = "move";
      event.dataTransfer.setData("text/plain", event.target.textContent);
    },
    dragover(event) {
      const to = cellAt(event);
      const fits = to && held?.fits(to);
      mark(fits ? event.target.closest("td") : null);
      event.preventDefault();
      event.dataTransfer.dropEffect = fits ? "move" : "none";
    },
    drop(event) {
      const to = cellAt(event);
      if (to && held?.fits(to)) {
        held.putIn(to);
        view.goTo(to);
      }
      listeners.dragend(); // What was dragged may be gone, and then gets no event of its own.
    },
    dragend() {
      held = null;
      mark(null);
    },
  };
  for (const entry of Object.entries(listeners)) grid.element.addEventListener(...entry);
}

function picked(desk, from, { slot, product }) {
  if (slot !== undefined) {
    return {
      fits: (to) => moves.canTakePm(from, to),
      putIn: (to) => moves.movePm(desk, from, Number(slot), to),
    };
  }
  const lot = from.lots.find((each) => each.product === product);
  if (!lot) return null;
  return {
    fits: (to) => moves.canTakeLot(desk, lot, from, to),
    putIn: (to) => moves.moveLot(desk, from, lot, to),
  };
}

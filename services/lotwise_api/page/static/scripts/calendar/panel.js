// The shop's calendar, with its search, its key and the cell that is open.

import { offerReplan } from "../edit/onward.js";
import { share } from "../format.js";
import { riskText } from "../plan/headline.js";
import { choice, field, matcher, searchInput } from "../ui/controls.js";
import { el, fill } from "../ui/dom.js";
import { empty, notice } from "../ui/notices.js";
import { pages } from "../ui/pages.js";
import { fold } from "../ui/screen.js";
import { pinSign } from "./cell.js";
import { KEYS, listenToDrags, listenToKeys } from "./gestures.js";
import { calendarGrid } from "./grid.js";
import { inspector } from "./inspector.js";
import { readShop } from "./shop.js";

/** A shop with more cells than this is shown some machines at a time. */
const CELLS_IN_A_PAGE = 2000;
/** With more lots than this in a cell, few machines would fit on a screen. */
const FEW_LOTS = 6;
const SAFER_CONFIDENCE = 0.9;

export function calendarPanel(desk) {
  let [shop, grid, opened] = [readShop(desk), null, null];
  const [list, advice] = [el("div"), el("div.stack")];
  const search = searchInput("Machine or product", build);
  const checked = shop.rows.flat().every((cell) => cell.saved.lots.length <= FEW_LOTS);
  const withLots = el("input", { type: "checkbox", checked, onchange: build });
  const period = choice([...desk.problem.periods.map(({ id }) => id).entries()], () => {
    const td = grid?.select({ index: grid.indexes[0], position: Number(period.value) });
    td?.scrollIntoView({ block: "nearest", inline: "start" });
  });
  const view = { shop: () => shop, goTo, open, close };
  const editor = inspector(desk, view);

  function build() {
    const matches = matcher(search);
    const hasMatch = (cells) =>
      matches(cells[0].machine.id) ||
      cells.some(({ lots }) => lots.some((lot) => matches(lot.product)));
    const lotsOf = ({ machine, lots: all }) => {
      // A frozen period has a pin of 0 for every other product that its machine could make.
      const lots = all.filter((lot) => lot.quantity || lot.isChanged || lot.cutFrom);
      if (!matches(machine.id)) return lots.filter((lot) => matches(lot.product));
      return withLots.checked ? lots : null;
    };
    const found = [...shop.rows.keys()].filter((index) => hasMatch(shop.rows[index]));
    const size = Math.ceil(CELLS_IN_A_PAGE / shop.crew.length);
    const draw = (indexes) => newGrid(indexes, lotsOf);
    grid = null;
    const paged = found.length && pages(found, { size, noun: "machines", draw }).element;
    fill(list, paged || empty("Nothing matches. Try a wider search."));
  }

  function newGrid(indexes, lotsOf) {
    grid = calendarGrid(desk, indexes, lotsOf);
    grid.element.classList.toggle("with-lots", withLots.checked || search.value !== "");
    grid.draw(shop);
    listenToKeys(grid, desk, view);
    listenToDrags(grid, desk, view);
    grid.element.addEventListener("click", ({ target }) => {
      if (grid.placeOf(target)) open(grid.placeOf(target));
    });
    grid.element.addEventListener("keydown", ({ key }) => key === "Escape" && close());
    return grid.element;
  }

  function goTo({ index, position }) {
    if (opened) {
      opened = { index, position };
      editor.show(shop.rows[index][position]);
    }
    const td = grid?.select({ index, position });
    td?.focus({ preventScroll: true });
    td?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  function open(place) {
    opened = place;
    editor.element.hidden = false;
    board.classList.add("open");
    goTo(place);
    editor.element.scrollIntoView({ block: "nearest" });
    editor.focus();
  }

  function close() {
    const place = opened;
    opened = null;
    editor.element.hidden = true;
    board.classList.remove("open");
    if (place) goTo(place);
  }

  function update() {
    shop = readShop(desk);
    grid?.draw(shop);
    if (opened) editor.show(shop.rows[opened.index][opened.position]);
  }

  function follow(query) {
    const risky = query.get("show") === "risk" && shop.rows.flat().find((cell) => cell.isAtRisk);
    fill(advice, risky && riskAdvice(desk));
    const isNamed = (cell) =>
      cell.machine.id === query.get("machine") && cell.period.id === query.get("period");
    const named = query.has("period") && shop.rows.flat().find(isNamed);
    if (named) open(named);
    else if (risky) grid?.select(risky)?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  build();
  const toolbar = el(
    "div.toolbar.slim",
    field("Search", search),
    field("Go to", period),
    el("label.check", withLots, "List the lots"),
    legend(shop),
  );
  const board = el("div.board", list, editor.element);
  return { element: el("div.stack", advice, toolbar, board, guide()), open: follow, update };
}

function riskAdvice(desk) {
  const confidence = Math.max(SAFER_CONFIDENCE, desk.problem.capacity_confidence ?? 0);
  const onclick = () => offerReplan(desk, { capacity_confidence: confidence });
  return notice(
    "warn",
    `Lots may not be finished ${riskText(desk.plan)}`,
    `The cells marked ▲ have less than a ${share(desk.plan.likely)} chance, because breakdowns ` +
      "and drifting out of control may take more time than is spare. Shrink a lot there, choose " +
      "a longer roster, or let the plan leave room everywhere.",
    el(
      "div.actions",
      el("button", { type: "button", onclick }, `Plan again with ${share(confidence)} confidence`),
    ),
  );
}

function legend({ rows }) {
  const cells = rows.map(([first]) => first);
  const entry = (sign, label) => el("li", sign, label);
  return el(
    "ul.legend",
    { "aria-label": "Key" },
    cells.some((cell) => cell.teeth) && entry(el("span.key.age"), "Age"),
    cells.some((cell) => cell.maxAge != null) && entry(el("span.key.limit"), "Highest age allowed"),
    entry(el("span.key.load"), "Load"),
    rows.flat().some((cell) => cell.isAtRisk) &&
      entry(el("span.key.load.at-risk"), "May not finish"),
    entry(el("span", { "aria-hidden": "true" }, pinSign()), "Pinned"),
    entry(el("span.key.change"), "Your change"),
  );
}

function guide() {
  const entry = ([keys, meaning]) => [el("dt", keys), el("dd", meaning)];
  return [
    el("p.muted", "Drag a PM or a lot to move it, or open a cell to change anything in it."),
    fold("With the keyboard", el("dl.guide", KEYS.map(entry))),
  ];
}

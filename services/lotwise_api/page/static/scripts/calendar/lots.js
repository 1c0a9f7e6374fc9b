// The lots of an opened cell: resizing, moving, pinning and adding them.

import * as moves from "../edit/moves.js";
import { number, plantTime } from "../format.js";
import { links } from "../links.js";
import { choice, field, numberInput, showValue } from "../ui/controls.js";
import { dialogButtons, openDialog } from "../ui/dialog.js";
import { el, setText } from "../ui/dom.js";

export function lotControls(cell, context) {
  const { desk, live, now } = context;
  const onclick = () => moves.cutToFit(desk, now());
  const cut = el("button", { type: "button", onclick }, "Cut the other lots to fit");
  live(cut, (latest) => {
    cut.hidden = !moves.cutsToFit(desk, latest).length;
  });
  if (cell.idle && !cell.lots.length) return null;
  return [
    el("h3", "Lots"),
    cell.lots.map(({ product }) => lotRow(product, context)),
    cut,
    !cell.idle && addForm(cell, context),
  ];
}

function lotRow(product, context) {
  const { desk, live, now } = context;
  const lot = () => now().lots.find((each) => each.product === product);
  const quantity = numberInput({
    "aria-label": `Units of ${product}`,
    required: true,
    onchange: () => {
      if (!quantity.reportValidity()) return;
      quantity.defaultValue = quantity.value;
      moves.resizeLot(desk, now(), product, quantity.valueAsNumber);
    },
  });
  const pin = el("input", {
    type: "checkbox",
    "aria-label": `Pin ${product}`,
    onchange: () => moves.pinLot(desk, now(), lot(), pin.checked),
  });
  const onclick = () => lot().quantity && offerMove(lot(), context);
  const move = el("button", { type: "button", "aria-label": `Move ${product}`, onclick }, "Move");
  const note = el("small");
  const href = links.tab(desk.job.id, "products", { product });
  const name = el("div", el("a", { href }, product), " ", note);
  return live(el("div.lot", name, quantity, el("label.check", pin, "Pin"), move), () => {
    const { quantity: units, isPinned, cutFrom, time } = lot();
    showValue(quantity, String(units >= 100 ? Math.round(units) : Number(units.toPrecision(4))));
    pin.checked = isPinned;
    move.ariaDisabled = String(!units);
    setText(note, plantTime(time, desk.problem) + (cutFrom ? `, cut from ${number(cutFrom)}` : ""));
  });
}

async function offerMove(lot, { desk, view, now }) {
  const [from, { rows }] = [now(), view.shop()];
  const able = desk.problem.routings.filter(({ product }) => product === lot.product);
  const options = rows
    .filter(([cell]) => able.some(({ machine }) => machine === cell.machine.id))
    .map(([cell]) => [cell.index, cell.machine.id]);
  const check = () => {
    const fits = moves.canTakeLot(desk, lot, from, rows[machine.value][period.value]);
    period.setCustomValidity(fits ? "" : "Choose another place, where the machine is at work.");
  };
  const machine = Object.assign(choice(options, check), { value: from.index });
  const period = choice([...desk.problem.periods.map(({ id }) => id).entries()], check);
  period.value = from.position;
  check();
  const form = el(
    "form.stack",
    { method: "dialog" },
    field("To machine", machine),
    field("To period", period),
    el("div.actions", el("button.primary", { value: "move" }, "Move the lot")),
  );
  const cancel = dialogButtons(el("button.corner", "Close"));
  if (!(await openDialog(`Move ${number(lot.quantity)} of ${lot.product}`, form, cancel))) return;
  const to = view.shop().rows[machine.value][period.value];
  moves.moveLot(desk, now(), lot, to);
  view.goTo(to);
}

function addForm(cell, { desk, now }) {
  const isNew = ({ machine, product }) =>
    machine === cell.machine.id && !cell.lots.some((lot) => lot.product === product);
  const products = desk.problem.routings.filter(isNew).map(({ product }) => [product, product]);
  if (!products.length) return null;
  const [product, units] = [choice(products), numberInput({ required: true })];
  const onsubmit = (event) => {
    event.preventDefault();
    moves.resizeLot(desk, now(), product.value, units.valueAsNumber);
  };
  const fields = [field("Add a lot of", product), field("Units", units)];
  return el("form.inline", { onsubmit }, fields, el("button", "Add"));
}

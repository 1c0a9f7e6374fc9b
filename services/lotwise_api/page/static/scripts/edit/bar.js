// The bar that says what the changes are worth, and what can be done with them.

import { alike, counted, number, withUnit } from "../format.js";
import { links } from "../links.js";
import { showDetails } from "../ui/dialog.js";
import { el, fill, roomy } from "../ui/dom.js";
import { messages, notice } from "../ui/notices.js";
import { numbers, pagedTable, words } from "../ui/table.js";
import { termsOf } from "../words.js";
import { offerReplan, offerSave } from "./onward.js";
import { undoButtons } from "./undo.js";

const TERMS_NAMED = 2;
const NOT_KEPT = "This browser has no room to keep these changes: save them before you leave.";

const button = (selector, label, onclick) => el(selector, { type: "button", onclick }, label);

export function changeBar(desk) {
  const { draft } = desk;
  const status = el("div.price", { role: "status" });
  const discard = button("button", "Discard", () => draft.discard());
  const close = button("button", "Close", () => draft.forget());
  const save = button(
    "button",
    el("span", "Save", roomy(" as a plan")),
    () => desk.hasPrice && offerSave(desk),
  );
  const replan = button("button.primary", el("span", "Plan ", roomy("the rest "), "again"), () =>
    offerReplan(desk),
  );
  const actions = el("div.actions", undoButtons(draft), discard, close, save, replan);
  const bar = el("section.changes", { "aria-label": "Your changes" }, status, actions);

  function update() {
    bar.hidden = !draft.lastLabel && !draft.nextLabel;
    bar.classList.toggle("broken", !desk.hasPrice && !desk.price.isPending);
    save.ariaDisabled = String(!desk.hasPrice);
    [discard.hidden, close.hidden] = [!draft.size, draft.size > 0];
    const step = draft.lastLabel ?? "All changes are undone";
    fill(status, el("small", step), verdict(desk), !draft.isKept && el("p.risk", NOT_KEPT));
  }

  desk.addEventListener("change", update);
  update();
  return bar;
}

function verdict(desk) {
  const { isPending, reasons, faults, error } = desk.price;
  if (isPending) return el("p.waiting", "Pricing…");
  if (error) {
    const again = button("button.link", "Try again", () => desk.reprice());
    return el("p", el("strong", "It could not be priced. "), error.message, " ", again);
  }
  if (faults.length) {
    const href = links.tab(desk.job.id, "data");
    const title = el("strong", el("a", { href }, `${counted(faults.length, "fault")} in the data`));
    return el("p", title, ": ", faults[0].detail);
  }
  if (reasons.length) return brokenRules(reasons);
  return desk.isChanged ? priceOf(desk) : el("p", el("strong", "The profit is as saved"));
}

function brokenRules(reasons) {
  const showAll = () => showDetails("Rules that the plan breaks", messages(reasons, "rules"));
  return el(
    "p",
    el("strong", `Breaks ${counted(reasons.length, "rule")}.`),
    ` ${reasons[0].message} `,
    reasons.length > 1 && button("button.link", "See all", showAll),
  );
}

function priceOf({ plan: { result }, saved, price: { cuts } }) {
  const spell = alike(Object.values(saved.result.breakdown));
  const upOrDown = (amount) => `${amount < 0 ? "down" : "up"} ${spell(Math.abs(amount))}`;
  const gain = result.profit - saved.result.profit;
  const change = spell(gain) === spell(0) ? "unchanged" : withUnit(upOrDown(gain), result.currency);
  const moved = termsOf(result.breakdown, saved.result.breakdown)
    .map(({ name, label }) => [label, result.breakdown[name] - (saved.result.breakdown[name] ?? 0)])
    .filter(([, amount]) => spell(amount) !== spell(0))
    .sort((a, b) => Math.abs(b[1]) - Math.abs(a[1]))
    .slice(0, TERMS_NAMED)
    .map(([label, amount]) => `${label} ${upOrDown(amount)}`);
  return el(
    "p",
    el("strong", `Profit ${change}`),
    el(
      "span.terms",
      moved.map((text) => ` · ${text}`),
    ),
    cuts.size > 0 && [
      " · ",
      button("button.link", `${counted(cuts.size, "lot")} cut to fit`, () => showCuts(cuts)),
    ],
  );
}

function showCuts(cuts) {
  const columns = [
    words("Product", (cut) => cut.product),
    words("Machine", (cut) => cut.machine),
    words("Period", (cut) => cut.period),
    numbers("Was", (cut) => number(cut.from)),
    numbers("Is", (cut) => number(cut.quantity)),
  ];
  showDetails(
    "Lots that were cut to fit",
    el(
      "p",
      "Your changes leave less time in these periods, so the lots that earn least for their " +
        "time are cut. Planning the rest again may win some of that back.",
    ),
    pagedTable("Cuts", columns, [...cuts.values()], { noun: "lots" }),
  );
}

/** Says, while there are changes, that a view shows the plan without them. */
export function savedOnly(desk, what) {
  const text = `${what} the plan as it was saved. Save it as a plan, or plan the rest again, first.`;
  const element = notice("warn", "Your changes are not in this", text);
  const update = () => Object.assign(element, { hidden: !desk.isChanged });
  desk.addEventListener("change", update);
  return update();
}

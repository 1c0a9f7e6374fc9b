// A finished plan, with its headline figures above its tabs and the planner's changes below.

import { askPanel } from "../ask/panel.js";
import { calendarPanel } from "../calendar/panel.js";
import { comparePanel } from "../cycle/compare.js";
import { nextPanel } from "../cycle/next.js";
import { ordersPanel } from "../cycle/orders.js";
import { dataPanel } from "../data/panel.js";
import { changeBar } from "../edit/bar.js";
import { Desk } from "../edit/desk.js";
import { offerReplan } from "../edit/onward.js";
import { listenForUndo } from "../edit/undo.js";
import { counted, duration, exact, moment, withUnit } from "../format.js";
import { againLink, noPlan, parentLink } from "../job/endings.js";
import { links, place } from "../links.js";
import { givenName, nameOf, plantName, rename } from "../names.js";
import { action } from "../ui/controls.js";
import { el, fill, markCurrent } from "../ui/dom.js";
import { resultDownloads } from "../ui/download.js";
import { distinct, messages, notice, warnings } from "../ui/notices.js";
import { fold, heading, retitle, show } from "../ui/screen.js";
import { headline } from "./headline.js";
import { machinesPanel } from "./machines.js";
import { moneyPanel } from "./money.js";
import { productsPanel } from "./products.js";

// A panel is `{ element, open(query), update() }`. It is built when first seen, and then kept.
// One that `needsPrice` has nothing to show of changes that break a rule.
const TABS = [
  { name: "calendar", label: "Calendar", build: calendarPanel },
  { name: "orders", label: "Orders", build: ordersPanel },
  { name: "machines", label: "Machines", build: machinesPanel, needsPrice: true },
  { name: "products", label: "Products", build: productsPanel, needsPrice: true },
  { name: "money", label: "Money", build: moneyPanel, needsPrice: true },
  { name: "data", label: "Data", build: dataPanel },
  { name: "compare", label: "Compare", build: comparePanel, needsPrice: true },
  { name: "next", label: "Move on", build: nextPanel },
  { name: "ask", label: "Ask a question", build: askPanel },
];
const ENDINGS = {
  proof: "Finished in",
  time_limit: "Reached its time limit after",
  cancel: "Stopped on request after",
  failure: "Part of the search failed; stopped after",
};

export function showPlan(ended, signal) {
  const { job, result } = ended;
  const title = (...actions) => heading(nameOf(job), circumstances(ended), actions);
  if (result.profit == null) {
    const again = againLink(job, { class: "primary" });
    show(
      title(parentLink(job), again),
      noPlan(job, result),
      warnings(distinct(job.warnings, result.warnings)),
    );
    return;
  }
  const desk = new Desk(ended, signal);
  const renaming = action("Rename", () => rename(job).then(() => retitle(nameOf(job))));
  const replan = action("Plan again", () => offerReplan(desk));
  listenForUndo(document.body, desk.draft, signal);
  const { nav, stage, open } = tabs(desk, signal);
  show(title(renaming, replan, resultDownloads(job)), summary(desk), nav, stage, changeBar(desk));
  open();
}

function circumstances({ job, problem, result }) {
  const { pm_budget: budget, capacity_confidence: confidence } = problem;
  const ending = `${ENDINGS[result.stopped_by] ?? "Ended after"} ${duration(result.stats.seconds ?? 0)}`;
  const parts = [
    givenName(job) && plantName(job),
    moment(job.created_at),
    job.kind === "plan" ? ending : "Your own plan, priced",
    budget != null && `PM budget ${withUnit(exact(budget), problem.currency)}`,
    confidence != null && `Capacity confidence ${exact(100 * confidence)}%`,
  ];
  return parts.filter(Boolean).join(" · ");
}

/** The warnings are the saved plan's, so that the calendar does not jump as they come and go. */
function summary(desk) {
  const figures = el("div");
  const update = () => {
    fill(figures, headline(desk));
  };
  desk.addEventListener("change", update);
  update();
  const notices = distinct(desk.job.warnings, desk.saved.result.warnings);
  const title = counted(notices.length, "warning");
  return el(
    "div.summary",
    figures,
    notices.length > 0 && fold(title, messages(notices, "warnings")),
  );
}

function tabs(desk, signal) {
  const linkTo = (tab) => links.tab(desk.job.id, tab.name);
  const anchors = TABS.map((tab) => el("a", { href: linkTo(tab) }, tab.label));
  const unpriced = notice("warn", "Your changes have no price, so this is the plan without them");
  const stage = el("div.stack", unpriced);
  const [panels, stale] = [new Map(), new Set()];
  let current = null;

  function refresh() {
    unpriced.hidden = !current.needsPrice || desk.hasPrice || desk.price.isPending;
    if (stale.delete(current)) panels.get(current).update?.();
  }

  function open() {
    const { jobId, tab: name, query } = place();
    if (jobId !== desk.job.id) return;
    current = TABS.find((each) => each.name === name) ?? TABS[0];
    if (!panels.has(current)) {
      panels.set(current, current.build(desk, signal));
      stage.append(panels.get(current).element);
    }
    for (const [each, panel] of panels) panel.element.hidden = each !== current;
    markCurrent(anchors, linkTo(current));
    refresh();
    panels.get(current).open?.(query);
  }

  let shown = desk.plan;
  desk.addEventListener("change", () => {
    for (const tab of panels.keys()) if (!tab.needsPrice || shown !== desk.plan) stale.add(tab);
    shown = desk.plan;
    if (current) refresh();
  });
  addEventListener("hashchange", open, { signal });
  return { nav: el("nav.tabs", { "aria-label": "Parts of the plan" }, anchors), stage, open };
}

// Step three: a finished plan, with its headline figures above its tabs.

import { askPanel } from "../ask/panel.js";
import { duration, exact, moment, withUnit } from "../format.js";
import { againLink, noPlan } from "../job/endings.js";
import { links, place } from "../links.js";
import { el, markCurrent } from "../ui/dom.js";
import { resultDownloads } from "../ui/download.js";
import { warnings } from "../ui/notices.js";
import { heading, show } from "../ui/screen.js";
import { nameOf } from "../words.js";
import { headline } from "./headline.js";
import { machinesPanel } from "./machines.js";
import { readPlan } from "./model.js";
import { moneyPanel } from "./money.js";
import { productsPanel } from "./products.js";

// A panel is `{ element, open(query) }`. It is built when first seen, and then kept.
const TABS = [
  { name: "money", label: "Money", build: moneyPanel },
  { name: "machines", label: "Machines", build: machinesPanel },
  { name: "products", label: "Products", build: productsPanel },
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
    show(title(again), noPlan(job, result), warnings(result.warnings));
    return;
  }
  const plan = readPlan(ended);
  show(title(againLink(job), resultDownloads(job)), headline(plan), tabs(plan, signal));
}

function circumstances({ job, problem, result }) {
  const { pm_budget: budget, capacity_confidence: confidence } = problem;
  const ending = `${ENDINGS[result.stopped_by] ?? "Ended after"} ${duration(result.stats.seconds ?? 0)}`;
  const parts = [
    moment(job.created_at),
    job.kind === "plan" ? ending : "Your own plan, priced",
    budget != null && `PM budget ${withUnit(exact(budget), problem.currency)}`,
    confidence != null && `Capacity confidence ${exact(100 * confidence)}%`,
  ];
  return parts.filter(Boolean).join(" · ");
}

function tabs(plan, signal) {
  const linkTo = (tab) => links.tab(plan.job.id, tab.name);
  const anchors = TABS.map((tab) => el("a", { href: linkTo(tab) }, tab.label));
  const stage = el("div");
  const panels = new Map();

  function open() {
    const { tab: name, query } = place();
    const tab = TABS.find((each) => each.name === name) ?? TABS[0];
    if (!panels.has(tab)) {
      panels.set(tab, tab.build(plan, signal));
      stage.append(panels.get(tab).element);
    }
    for (const [each, panel] of panels) panel.element.hidden = each !== tab;
    markCurrent(anchors, linkTo(tab));
    panels.get(tab).open?.(query);
  }

  addEventListener("hashchange", open, { signal });
  open();
  return [el("nav.tabs", { "aria-label": "Parts of the plan" }, anchors), stage];
}

// Step one: choose a plant, see what was read, and start the plan.

import { links } from "../links.js";
import * as api from "../service/api.js";
import { el, fill } from "../ui/dom.js";
import { waiting } from "../ui/notices.js";
import { card, heading, show } from "../ui/screen.js";
import { faultReport } from "./faults.js";
import { keepPlant, keptPlant, mayReplacePlant, plantCard } from "./plant.js";
import { exampleList, plantZone } from "./sources.js";

const PURPOSE = "Maintenance, production lots and sales, planned together for the highest profit.";

/** With a `jobId`, it starts from that job's problem. */
export async function loadView({ jobId, signal }) {
  const outcome = el("div.stack");
  const examples = el("div.stack", waiting("Looking for examples…"));
  let latest = new AbortController();

  function next() {
    latest.abort();
    latest = new AbortController();
    return AbortSignal.any([latest.signal, signal]);
  }

  function present(report) {
    fill(outcome, report);
    outcome.querySelector("h2").focus({ preventScroll: true });
    outcome.scrollIntoView({ block: "nearest" });
  }

  async function load(source, getFile, origin) {
    if (!(await mayReplacePlant())) return resume();
    const stop = next();
    fill(outcome, waiting(`Reading ${source}…`));
    try {
      const plant = { source, origin, ...(await api.checkProblem(await getFile(), stop)) };
      keepPlant(plant);
      present(plantCard(plant, stop));
    } catch (error) {
      if (!stop.aborted) present(faultReport(source, error));
    }
  }

  function resume() {
    if (keptPlant()) present(plantCard(keptPlant(), next()));
  }

  const sources = el("div.sources", plantZone(load), card("Or try an example", examples));
  const fromLog = el("a.button", { href: links.log }, "Start from a maintenance log");
  show(heading("Plan a plant", PURPOSE, fromLog), sources, outcome);
  if (jobId && keptPlant()?.origin !== jobId) {
    const problem = await api.getProblem(jobId, signal);
    load("the earlier job", () => api.asJson(problem), jobId);
  } else {
    resume();
  }
  fill(examples, exampleList((await api.listExamples(signal)).examples, load));
}

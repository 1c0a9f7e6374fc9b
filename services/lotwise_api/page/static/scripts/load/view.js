// Step one: choose a plant, see what was read, and start the plan.

import { go, links } from "../links.js";
import * as api from "../service/api.js";
import { el, fill } from "../ui/dom.js";
import { waiting, warnings } from "../ui/notices.js";
import { card, heading, show } from "../ui/screen.js";
import { nameOf } from "../words.js";
import { faultReport } from "./faults.js";
import { settingsForm } from "./settings.js";
import { dropZone, exampleList } from "./sources.js";
import { plantCounts, plantTables } from "./summary.js";

const PURPOSE = "Maintenance, production lots and sales, planned together for the highest profit.";

/** With a `jobId`, it starts from that job's problem. */
export async function loadView({ jobId, signal }) {
  const outcome = el("div.stack");
  const examples = el("div.stack", waiting("Looking for examples…"));
  let latest = null;

  async function load(source, getFile) {
    const reading = Symbol(source);
    latest = reading;
    fill(outcome, waiting(`Reading ${source}…`));
    const report = await check(source, getFile, signal);
    if (latest !== reading || signal.aborted) return;
    fill(outcome, report);
    outcome.querySelector("h2").focus({ preventScroll: true });
    outcome.scrollIntoView({ block: "nearest" });
  }

  const sources = el("div.sources", dropZone(load), card("Or try an example", examples));
  show(heading("Plan a plant", PURPOSE), sources, outcome);
  if (jobId) {
    const problem = await api.getProblem(jobId, signal);
    load("the earlier job", () => api.asJson(problem));
  }
  fill(examples, exampleList((await api.listExamples(signal)).examples, load));
}

async function check(source, getFile, signal) {
  try {
    return plantCard(source, await api.checkProblem(await getFile(), signal), signal);
  } catch (error) {
    return signal.aborted ? null : faultReport(source, error);
  }
}

function plantCard(source, { problem, warnings: notices }, signal) {
  const start = async (settled) => go(links.job((await api.startJob("plans", settled, signal)).id));
  return card(
    nameOf(problem),
    el("p.muted", `Read from ${source}: ${plantCounts(problem)}`),
    warnings(notices),
    settingsForm(problem, start),
    plantTables(problem),
  );
}

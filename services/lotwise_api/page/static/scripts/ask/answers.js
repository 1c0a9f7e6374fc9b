// The answer of a study that has ended, whatever its kind.

import { failedJob } from "../job/endings.js";
import { fitAnswer } from "../log/answer.js";
import { getResult } from "../service/api.js";
import { el } from "../ui/dom.js";
import { resultDownloads } from "../ui/download.js";
import { distinct, notice, warnings } from "../ui/notices.js";
import { comparisonAnswer } from "./comparison.js";
import { simulationAnswer } from "./simulation.js";
import { sweepAnswer } from "./sweep.js";

const ANSWERS = {
  comparison: comparisonAnswer,
  simulation: simulationAnswer,
  sweep: sweepAnswer,
  fit: fitAnswer,
};

const undrawn = () => el("p", "This page does not draw this kind of job. Download its answer.");

export async function answerTo(job, problem, signal) {
  if (job.state === "failed") return [failedJob(job), warnings(distinct(job.warnings))];
  try {
    const result = await getResult(job.id, signal);
    const notices = distinct(job.warnings, result.warnings);
    return [
      result.complete === false && notice("warn", "It was stopped early, so this is only a part"),
      warnings(notices),
      (ANSWERS[job.kind] ?? undrawn)(result, problem),
      el("div.actions", resultDownloads(job)),
    ];
  } catch (error) {
    if (error.code !== "no_result") throw error;
    return notice("warn", "It was stopped before it had anything to show", "Ask again to see it.");
  }
}

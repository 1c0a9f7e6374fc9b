// A job at its own address: watched while it runs, and read once it has ended.

import { answerTo } from "../ask/answers.js";
import { studyProgress } from "../ask/progress.js";
import { moment } from "../format.js";
import { nameOf } from "../names.js";
import { showPlan } from "../plan/view.js";
import { getJob, getProblem, getResult } from "../service/api.js";
import { follow, hasEnded } from "../service/follow.js";
import { el } from "../ui/dom.js";
import { distinct, waiting, warnings } from "../ui/notices.js";
import { heading, show } from "../ui/screen.js";
import { kindText } from "../words.js";
import { againLink, failedJob, parentLink } from "./endings.js";
import { planProgress } from "./watch.js";

export async function jobView({ jobId, signal }) {
  show(waiting("Opening the job…"));
  let job = await getJob(jobId, signal);
  const problem = job.kind === "fit" ? null : await getProblem(jobId, signal);
  const title = (...actions) =>
    heading(nameOf(job), `${kindText(job)} · ${moment(job.created_at)}`, actions);
  if (!hasEnded(job)) {
    const progress = job.kind === "plan" ? planProgress(job, problem) : studyProgress(job);
    show(title(), el("section.card", progress.element), warnings(distinct(job.warnings)));
    job = await follow(job, progress.update, signal);
  }
  if (job.state === "failed") {
    show(title(parentLink(job), problem && againLink(job)), failedJob(job));
  } else if (job.kind === "plan" || (job.kind === "evaluation" && job.result_status)) {
    showPlan({ job, problem, result: await getResult(jobId, signal) }, signal);
  } else {
    show(title(), el("section.card", await answerTo(job, problem, signal)));
  }
}

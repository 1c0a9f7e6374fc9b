// Following a job to its end.

import { deleteJob, getJob, getResult, startJob } from "./api.js";
import { Refusal } from "./http.js";

const WAIT_SECONDS = 0.5;

export function hasEnded(job) {
  return job.state !== "queued" && job.state !== "running";
}

/** Calls `onNews` with each state of the job before its end, and gives the ended job. */
export async function follow(job, onNews, signal) {
  let latest = job;
  while (!hasEnded(latest)) {
    onNews(latest);
    latest = await getJob(job.id, signal, WAIT_SECONDS);
  }
  return latest;
}

/** Has a plan priced, by a job that is deleted once it has been read. */
export async function evaluation(problem, plan, signal) {
  signal.throwIfAborted();
  // Without the signal, since a job whose id never came could not be deleted.
  const job = await startJob("evaluations", { problem, plan });
  try {
    const ended = await follow(job, () => {}, signal);
    if (ended.state === "failed") throw new Refusal(ended.error);
    return await getResult(job.id, signal);
  } finally {
    deleteJob(job.id).catch(() => {}); // It expires by itself.
  }
}

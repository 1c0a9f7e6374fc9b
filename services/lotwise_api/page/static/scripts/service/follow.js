// Following a job to its end.

import { getJob } from "./api.js";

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

// Earlier jobs, newest first.

import { alike, moment } from "./format.js";
import { links } from "./links.js";
import { distinctNames, givenName, nameOf, plantName } from "./names.js";
import { deleteJob, listJobs } from "./service/api.js";
import { hasEnded } from "./service/follow.js";
import { pause } from "./service/http.js";
import { forgetAllOf } from "./storage.js";
import { action, choice, field } from "./ui/controls.js";
import { dialogButtons, openDialog } from "./ui/dialog.js";
import { el, fill } from "./ui/dom.js";
import { empty, waiting } from "./ui/notices.js";
import { heading, show } from "./ui/screen.js";
import { numbers, table, words } from "./ui/table.js";
import { kindText, statusText } from "./words.js";

const JOBS_IN_A_PAGE = 25;
const MOST_JOBS = 1000;
const REFRESH_MS = 2000;
const STATES = {
  queued: "Waiting",
  running: "Running",
  completed: "Finished",
  cancelled: "Stopped",
  failed: "Failed",
};

export async function jobListView({ signal }) {
  const list = el("div.stack", waiting("Looking for your jobs…"));
  const state = choice([["", "All jobs"], ...Object.entries(STATES)], refresh);
  const older = action("Show older jobs", showOlder, { hidden: true });
  let limit = JOBS_IN_A_PAGE;
  let jobs = null;

  async function refresh() {
    const wanted = state.value;
    const page = await listJobs({ limit, state: wanted });
    if (wanted !== state.value) return;
    older.hidden = !page.next || limit === MOST_JOBS;
    if (page.jobs.length && JSON.stringify(page.jobs) === JSON.stringify(jobs)) return;
    jobs = page.jobs;
    keepingFocus(list, () => fill(list, jobs.length ? jobTable(jobs, refresh) : noJobs(wanted)));
  }

  function showOlder() {
    limit = Math.min(2 * limit, MOST_JOBS);
    return refresh();
  }

  const about = "Each job keeps its address, so you can bookmark it.";
  show(
    heading("Earlier jobs", about, field("Show", state)),
    el("section.card.jobs", list, el("div.actions", older)),
  );
  await refresh();
  while (!signal.aborted) {
    if (!jobs?.every(hasEnded)) await refresh();
    await pause(REFRESH_MS);
  }
}

function keepingFocus(list, redraw) {
  const name = list.contains(document.activeElement) && document.activeElement.dataset.name;
  redraw();
  if (name) (list.querySelector(`[data-name="${name}"]`) ?? list.querySelector("a"))?.focus();
}

function noJobs(state) {
  if (state) return empty("There are no such jobs.");
  return empty("There are no jobs yet. ", el("a", { href: links.load }, "Plan a plant"), " first.");
}

function outcome(job) {
  if (!job.result_status) return STATES[job.state];
  const status = statusText({ status: job.result_status, gap: job.progress.gap });
  return job.state === "cancelled" ? `Stopped · ${status}` : status;
}

function jobTable(jobs, refresh) {
  const name = distinctNames(jobs);
  const open = (job) => [
    el("a", { href: links.job(job.id), "data-name": `open-${job.id}` }, name(job)),
    givenName(job) && el("small.reason", plantName(job)),
  ];
  const remove = (job) =>
    action("Delete", () => confirmDeletion(job).then(refresh), {
      class: "link",
      "aria-label": `Delete ${kindText(job)}: ${nameOf(job)}`,
      "data-name": `delete-${job.id}`,
    });
  const columns = [
    words("Name", open),
    words("Job", kindText),
    words("Sent", (job) => el("time", { datetime: job.created_at }, moment(job.created_at))),
    words("Outcome", outcome),
    numbers("Profit", ({ progress }) => alike([progress.profit])(progress.profit)),
    numbers(el("span.unseen", "Actions"), remove),
  ];
  return table("Jobs", columns, jobs);
}

async function confirmDeletion(job) {
  const answer = await openDialog(
    "Delete this job?",
    el("p", `${nameOf(job)}: ${kindText(job)}, ${moment(job.created_at)}. This cannot be undone.`),
    dialogButtons(el("button", "Keep it"), el("button.danger", { value: "delete" }, "Delete")),
  );
  if (!answer) return;
  await deleteJob(job.id);
  forgetAllOf(job.id);
}

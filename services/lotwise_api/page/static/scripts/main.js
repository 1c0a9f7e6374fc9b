// Shows the view that the address names.

import { jobView } from "./job/view.js";
import { jobListView } from "./job-list.js";
import { links, place } from "./links.js";
import { loadView } from "./load/view.js";
import { logView } from "./log/view.js";
import { offerToForgetKey } from "./service/key.js";
import { el, markCurrent } from "./ui/dom.js";
import { failure } from "./ui/notices.js";
import { heading, show } from "./ui/screen.js";

let current = null;

function viewOf({ section, jobId }) {
  if (section === "log") return logView;
  if (section !== "jobs") return loadView;
  return jobId ? jobView : jobListView;
}

async function navigate() {
  const { section, jobId } = place();
  // A view follows its own tabs, so that it keeps what it has loaded.
  const name = `${section}/${jobId}`;
  if (current?.name === name) return;
  current?.leaving.abort();
  current = { name, leaving: new AbortController() };
  const { signal } = current.leaving;
  markCurrent(document.querySelectorAll(".masthead nav a"), location.hash || links.load);
  try {
    await viewOf({ section, jobId })({ jobId, signal });
  } catch (error) {
    if (!signal.aborted) showFailure(error);
  }
}

function showFailure(error) {
  const onward = el("a.button", { href: links.jobs }, "See earlier jobs");
  if (error.code === "unknown_job") {
    const why = "It was deleted, has expired, or was made with someone else's key.";
    show(heading("This job is not here", why), onward);
  } else {
    const retry = el("button", { onclick: () => location.reload() }, "Try again");
    show(heading("This page could not be shown"), failure(error), retry);
  }
}

// A file that is dropped beside the mark must not take the planner away from the page.
for (const type of ["dragover", "drop"]) addEventListener(type, (event) => event.preventDefault());
// Leaving a field makes a step of what is half typed in it, and steps outlast a reload.
addEventListener("beforeunload", () => document.activeElement?.blur());
addEventListener("hashchange", navigate);
offerToForgetKey();
navigate();

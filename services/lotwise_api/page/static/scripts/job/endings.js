// What to say, and what to offer, when a job has ended without a plan.

import { links } from "../links.js";
import { parentOf } from "../names.js";
import { el } from "../ui/dom.js";
import { messages, notice } from "../ui/notices.js";
import { card } from "../ui/screen.js";

const WHY_NONE = {
  cancel: "It was stopped before it had found one. Plan again, and let it run for longer.",
  time_limit: "The time ran out first. Plan again with a longer time limit.",
  failure: "Part of the search failed. Plan again; if it fails again, tell whoever runs Lotwise.",
};

export function againLink(job, attributes) {
  return el("a.button", { href: links.again(job.id), ...attributes }, "Change and plan again");
}

export function parentLink(job) {
  const parent = parentOf(job);
  return (
    parent && el("a.button", { href: links.job(parent) }, "Back to the plan that it came from")
  );
}

export function failedJob(job) {
  const advice = `Try it again. If it fails again, give whoever runs Lotwise its id, ${job.id}.`;
  return notice("bad", "This job failed", job.error.detail, advice);
}

export function noPlan(job, { status, stopped_by: stoppedBy, reasons }) {
  if (status !== "infeasible") {
    return notice("warn", "No plan was found, though one may exist", WHY_NONE[stoppedBy]);
  }
  const verdict =
    job.kind === "evaluation"
      ? notice("bad", "This plan breaks the plant's rules", "Mend it, and have it priced again.")
      : notice(
          "bad",
          "No plan can keep all of this plant's rules",
          "That is proven, so more time will not help. Ease a rule in your file or in the " +
            "settings, and plan again.",
        );
  return [verdict, card("What stands in the way", messages(reasons, "reasons"))];
}

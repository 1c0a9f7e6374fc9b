// How far a study has come, and a way to stop it.

import { queueText } from "../job/watch.js";
import { cancelJob } from "../service/api.js";
import { action } from "../ui/controls.js";
import { el, setText } from "../ui/dom.js";
import { waiting } from "../ui/notices.js";

export function studyProgress(job) {
  const status = waiting("");
  const bar = el("progress", { "aria-label": "Parts done" });
  const stop = action("Stop and keep what is done", () => cancelJob(job.id));

  function update(latest) {
    const { chunks_done: done, chunks_total: total } = latest.progress;
    const working = total > 1 ? `Working: ${done} of ${total} parts are done…` : "Working…";
    setText(status, latest.state === "queued" ? queueText(latest) : working);
    Object.assign(bar, { max: total || 1, value: done });
  }

  return { element: [el("div.spread", status, stop), bar], update };
}

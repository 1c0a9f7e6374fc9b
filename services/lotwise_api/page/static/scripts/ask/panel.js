// Step four: three questions about a plan. Each is answered by a job of its own.

import { savedOnly } from "../edit/bar.js";
import { duration } from "../format.js";
import { getJob, startJob } from "../service/api.js";
import { follow } from "../service/follow.js";
import { form } from "../ui/controls.js";
import { el, fill } from "../ui/dom.js";
import { failure } from "../ui/notices.js";
import { card } from "../ui/screen.js";
import { answerTo } from "./answers.js";
import { studyProgress } from "./progress.js";
import { sweepFields } from "./sweep-fields.js";

export function askPanel(desk, signal) {
  const plan = desk.saved;
  const cards = questions(plan).map((question) => questionCard(plan, question, signal));
  return { element: el("div.stack", savedOnly(desk, "The questions are about"), cards) };
}

function questions({ problem, result }) {
  const limit = duration(problem.options.time_limit);
  return [
    {
      title: "What does planning together gain?",
      about:
        "Lets maintenance, production or quality choose the PM alone, and compares the profit. " +
        `It makes a plan for each, in up to ${limit}.`,
      button: "Compare",
      route: "comparisons",
    },
    {
      title: "Will the profit hold?",
      about:
        "Plays this plan thousands of times on machines that break down and drift out of " +
        "control by chance, with no replanning, and shows what it earns.",
      button: "Simulate",
      route: "simulations",
      settings: () => ({ plan: result }),
    },
    {
      title: "What if an input changes?",
      about: `Plans again for each value of one input, in up to ${limit} each.`,
      button: "Sweep",
      route: "sweeps",
      ...sweepFields(problem, result),
    },
  ];
}

function questionCard({ job, problem }, question, signal) {
  const answer = el("div.stack.answer");
  // The browser remembers which job answered it, so that the answer is there after a reload.
  const memory = `lotwise.${question.route}.${job.id}`;
  const button = el("button.primary", question.button);
  let remembered = localStorage.getItem(memory);

  function studyToShow() {
    const id = remembered;
    remembered = null;
    if (id) return getJob(id, signal);
    return startJob(question.route, { problem, ...question.settings?.() }, signal);
  }

  async function ask() {
    try {
      const study = await studyToShow();
      localStorage.setItem(memory, study.id);
      const progress = studyProgress(study);
      fill(answer, progress.element);
      const ended = await follow(study, progress.update, signal);
      if (answer.contains(document.activeElement)) button.focus(); // Stop is about to go.
      fill(answer, await answerTo(ended, problem, signal));
    } catch (error) {
      if (signal.aborted) return;
      localStorage.removeItem(memory);
      fill(answer, error.code !== "unknown_job" && failure(error, "It could not be answered"));
    }
  }

  const asking = form(question.fields, button, ask);
  if (remembered) asking.dispatchEvent(new Event("submit"));
  const element = card(question.title, el("p.muted", question.about), asking, answer);
  element.classList.add(question.fields ? "question" : "simple-question");
  return element;
}

// Plans' names. A problem's own `name` is the plant's, so a plan's goes in its `metadata`.

import { moment } from "./format.js";
import { keep, recall } from "./storage.js";
import { field } from "./ui/controls.js";
import { dialogButtons, openDialog } from "./ui/dialog.js";
import { el } from "./ui/dom.js";

const OURS = "lotwise_page";
const LONGEST_NAME = 120;

const textIn = (job, part) => {
  const value = job.metadata?.[OURS]?.[part];
  return typeof value === "string" ? value : null;
};

export function plantName(named) {
  return named.name || (named.kind === "fit" ? "Maintenance log" : "Unnamed plant");
}

export function givenName(job) {
  return recall(`name.${job.id}`) || textIn(job, "name");
}

export function nameOf(job) {
  return givenName(job) || plantName(job);
}

/** The id of the job that this one was made from. */
export function parentOf(job) {
  return textIn(job, "from");
}

/** A way to name these jobs that tells apart those of one name, by when they were sent. */
export function distinctNames(jobs) {
  const alike = Map.groupBy(jobs, nameOf);
  return (job) => {
    const name = nameOf(job);
    return alike.get(name).length > 1 ? `${name} · ${moment(job.created_at, "medium")}` : name;
  };
}

/** The problem under a plan's name, and without that of the plan which it was taken from. */
export function named(problem, name, parent) {
  const { [OURS]: earlier, ...theirs } = problem.metadata ?? {};
  if (!name && !parent) return earlier ? { ...problem, metadata: theirs } : problem;
  return { ...problem, metadata: { ...theirs, [OURS]: { name, from: parent?.id } } };
}

export function nameInput(value, attributes) {
  return el("input", { value, maxlength: LONGEST_NAME, ...attributes });
}

/** A job cannot be changed once it is sent, so a later name is this browser's alone. */
export async function rename(job) {
  const name = nameInput(givenName(job), { placeholder: plantName(job) });
  const hint = "This browser shows it. Others see the name that the plan was made under.";
  const form = el(
    "form.stack",
    { method: "dialog" },
    field("Name", name, hint),
    el("div.actions", el("button.primary", { value: "given" }, "Rename")),
  );
  const cancel = dialogButtons(el("button.corner", "Close"));
  if (await openDialog("Name this plan", form, cancel)) keep(`name.${job.id}`, name.value.trim());
}

// The plant that has been loaded and is not planned yet. The browser keeps it across a reload.

import { atItsCell, withData } from "../data/changes.js";
import { tableEditor } from "../data/editor.js";
import { dataTables } from "../data/tables.js";
import { Draft } from "../edit/draft.js";
import { listenForUndo, undoButtons } from "../edit/undo.js";
import { go, links } from "../links.js";
import { plantName } from "../names.js";
import * as api from "../service/api.js";
import { forget, keep, recall } from "../storage.js";
import { dialogButtons, openDialog } from "../ui/dialog.js";
import { el, fill } from "../ui/dom.js";
import { problemDownloads } from "../ui/download.js";
import { distinct, warnings } from "../ui/notices.js";
import { card, fold } from "../ui/screen.js";
import { settingsForm } from "./settings.js";
import { plantCounts, plantTables } from "./summary.js";

const [PLANT, DRAFT] = ["plant.loaded", "draft.loaded"];
/** Warnings that a change to the data can put right. */
const OF_DATA = new Set(["demand_without_routing", "price_below_cost", "pinned_pm_in_shutdown"]);
const NOT_KEPT = "This browser has no room to keep these changes: download them before you leave.";

/** `{ source, problem, warnings }` with any job's id as its `origin`, or null. */
export function keptPlant() {
  return recall(PLANT, api.parseReply);
}

export function keptProblem() {
  const plant = keptPlant();
  return plant && withData(plant.problem, new Draft(DRAFT, AbortSignal.abort()));
}

export function keepPlant(plant) {
  forgetPlant();
  return keep(PLANT, plant);
}

function forgetPlant() {
  for (const name of [PLANT, DRAFT]) forget(name);
}

/** Asks first, if the kept plant has changes that another would take the place of. */
export async function mayReplacePlant(more) {
  if (!new Draft(DRAFT, AbortSignal.abort()).size) return true;
  const buttons = [
    el("button", "Keep them"),
    el("button.danger", { value: "yes" }, "Discard them"),
  ];
  const text = "You have changed the data of the plant that is loaded, and have not planned it.";
  return Boolean(
    await openDialog("Discard your changes?", el("p", text, " ", more), dialogButtons(buttons)),
  );
}

export function plantCard({ source, problem, warnings: notices }, signal) {
  const draft = new Draft(DRAFT, signal);
  const shown = el("div.stack", warnings(notices));
  // Only the file could give some warnings, such as that of a sheet which was skipped.
  const ofFile = notices.filter(({ code }) => !OF_DATA.has(code));

  async function start(settle) {
    const job = await api.startJob("plans", settle(withData(problem, draft)), signal);
    forgetPlant();
    go(links.job(job.id));
  }

  const onChecked = (found) => fill(shown, warnings(found ? distinct(ofFile, found) : notices));
  return card(
    plantName(problem),
    el("p.muted", `Read from ${source}: ${plantCounts(problem)}`),
    shown,
    settingsForm(problem, start),
    dataFold(problem, draft, onChecked, signal),
    plantTables(problem),
  );
}

function dataFold(problem, draft, onChecked, signal) {
  const editor = tableEditor(dataTables(problem), draft);
  const unkept = el("p.risk", { hidden: true }, NOT_KEPT);
  const checked = (stop) => api.checkProblem(api.asJson(withData(problem, draft)), stop);
  let checking = new AbortController();

  async function check() {
    checking.abort();
    checking = new AbortController();
    const stop = AbortSignal.any([checking.signal, signal]);
    unkept.hidden = draft.isKept && Boolean(keptPlant());
    editor.update();
    try {
      onChecked(draft.size ? (await checked(stop)).warnings : null);
      editor.update([]);
    } catch (error) {
      if (stop.aborted) return;
      const faults = (error.faults ?? []).map((fault) => atItsCell(fault, problem));
      editor.update(faults.length ? faults : [{ detail: error.message }]);
    }
  }

  const element = fold(
    "Change demand, working time, stock or ages",
    editor.element,
    unkept,
    el(
      "div.actions",
      undoButtons(draft),
      problemDownloads(() => withData(problem, draft)),
    ),
  );
  listenForUndo(element, draft, signal);
  draft.addEventListener("change", check);
  if (draft.size) check();
  return Object.assign(element, { open: draft.size > 0 });
}

// Moving on: from this plan and what really happened to the next plan.

import { tableEditor } from "../data/editor.js";
import { savedOnly } from "../edit/bar.js";
import { Draft } from "../edit/draft.js";
import { listenForUndo, undoButtons } from "../edit/undo.js";
import { go, links } from "../links.js";
import { settingsForm } from "../load/settings.js";
import { plantCounts } from "../load/summary.js";
import { advance, startJob } from "../service/api.js";
import { action, field, numberInput, showValue } from "../ui/controls.js";
import { el, fill, latestOnly } from "../ui/dom.js";
import { problemDownloads } from "../ui/download.js";
import { BOOKS, contentOf, filePicker, TABLES } from "../ui/files.js";
import { failure, waiting, warnings } from "../ui/notices.js";
import { card } from "../ui/screen.js";
import { actualTables, advanceRequest, typingFaults, unshown } from "./actuals.js";
import { doneTable } from "./done.js";
import { actualsIn, newPeriodsIn } from "./upload.js";

export function nextPanel(desk, signal) {
  const plan = desk.saved;
  const draft = new Draft(`actuals.${desk.job.id}`, signal);
  const settings = stepSettings(plan.problem, draft);
  const [entry, uploaded, outcome] = [el("div.pair.top"), el("div.stack"), el("div")];
  const notes = el("div.stack");
  const showUpload = latestOnly(uploaded, signal, () => null);
  let [shape, editor, done, edits] = [null, null, null, 0];

  function update() {
    const step = settings.update();
    const tables = actualTables(plan, step, draft);
    const wanted = JSON.stringify([
      step.behind,
      tables.map(({ rows, columns }) => [rows.length, columns]),
    ]);
    if (wanted !== shape) {
      [shape, editor, done] = [
        wanted,
        tableEditor(tables, draft),
        doneTable(plan, step.behind, draft),
      ];
      fill(entry, editor.element, done.element);
    }
    editor.update(typingFaults(draft));
    done.update();
    fill(
      notes,
      unshown(plan, step, draft).map((text) => el("p.risk", text)),
    );
    edits += 1;
    fill(outcome); // It was made of what has just been changed.
  }

  /** `read(content)` gives the draft's `entries`, what they hold in words, and any `warnings`. */
  function uploadButton(label, accept, read) {
    const take = (file) =>
      showUpload(waiting(`Reading ${file.name}…`), async (stop) => {
        try {
          const { entries, what, warnings: notices } = await read(await contentOf(file), stop);
          const text = `Read ${what} from ${file.name}`;
          draft.change(text, entries);
          return [el("p", { role: "status" }, `${text}.`), warnings(notices)];
        } catch (error) {
          stop.throwIfAborted();
          return failure(error, `Lotwise cannot use ${file.name}`);
        }
      });
    return filePicker(el("button", { type: "button" }, label), accept, take);
  }

  async function moveOn() {
    const { body, keys } = advanceRequest(plan, settings.update(), draft);
    const asked = edits;
    try {
      const next = await advance(body, signal);
      if (asked !== edits) return await moveOn();
      fill(outcome, nextCard(next, desk.job, signal))
        .querySelector("h2")
        .focus();
    } catch (error) {
      if (!error.faults?.length) throw error;
      editor.update(error.faults.map((fault) => ({ ...fault, key: keys.get(fault.pointer) })));
    }
  }

  const pickers = [
    uploadButton("Upload actuals", TABLES, (file, stop) =>
      actualsIn(file, desk.job, settings.update(), stop),
    ),
    uploadButton("Upload new periods", BOOKS, (file, stop) => newPeriodsIn(file, desk.job, stop)),
  ];
  const happened = card(
    "What really happened",
    el(
      "p.muted",
      "Enter only what went otherwise than planned, or upload a workbook, CSV or JSON.",
    ),
    settings.element,
    el(
      "div.actions",
      pickers,
      undoButtons(draft),
      action("Clear", () => draft.discard()),
    ),
    uploaded,
    notes,
    entry,
    el("div.actions", action("Move on", moveOn, { class: "primary" })),
  );
  listenForUndo(happened, draft, signal);
  draft.addEventListener("change", update);
  update();
  return { element: el("div.stack", savedOnly(desk, "This moves on from"), happened, outcome) };
}

/** `update` shows the draft's settings, and gives them. */
function stepSettings({ periods }, draft) {
  const input = (name, label, control) => {
    control.addEventListener("change", () => {
      if (!control.reportValidity()) return;
      control.defaultValue = control.value;
      draft.change(`Changed “${label}”`, [[["setting", name], control.value]]);
    });
    return { control, label, name };
  };
  const whole = (min, max) => numberInput({ min, max, step: 1, required: true });
  const inputs = [
    input("behind", "Periods that are over", whole(1, periods.length)),
    input("freeze", "Periods to freeze", whole(0, periods.length)),
    input("added", "Periods to add at the end", el("input", { placeholder: "None" })),
  ];
  const hints = [
    `Counted from ${periods[0].id}.`,
    "The next ones keep their PM and lots, as far as those can still hold.",
    `Their ids, with commas between them, to follow ${periods.at(-1).id}. Give their demand below.`,
  ];
  const usual = { behind: "1", freeze: periods.length > 2 ? "1" : "0", added: "" };

  function update() {
    const text = (name) => draft.get("setting", name) ?? usual[name];
    for (const { control, name } of inputs) showValue(control, text(name));
    // A file's ids may have commas in them.
    const ofFile = draft.get("appendix")?.periods.map(({ id }) => id);
    const typed = text("added")
      .split(",")
      .map((id) => id.trim());
    const added = ofFile?.join(", ") === text("added") ? ofFile : typed;
    return {
      behind: Number(text("behind")),
      freeze: Number(text("freeze")),
      added: added.filter(Boolean),
    };
  }

  const fields = inputs.map(({ label, control }, at) => field(label, control, hints[at]));
  return { element: el("div.fields", fields), update };
}

function nextCard({ problem, warnings: notices }, job, signal) {
  async function start(settle) {
    const next = await startJob("plans", settle(problem, job), signal);
    go(links.tab(next.id, "compare"));
  }
  return card(
    "The next plan",
    el("p.muted", plantCounts(problem)),
    warnings(notices),
    settingsForm(problem, start, `From ${problem.periods[0].id}`),
    el(
      "div.actions",
      problemDownloads(() => problem),
    ),
  );
}

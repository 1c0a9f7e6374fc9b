// Making a job of the changes: by planning the rest again, or by saving them as they are.

import { counted } from "../format.js";
import { go, links } from "../links.js";
import { settingsForm } from "../load/settings.js";
import { givenName, named, nameInput } from "../names.js";
import { keyOf } from "../problem.js";
import { startJob } from "../service/api.js";
import { field, form } from "../ui/controls.js";
import { showDetails } from "../ui/dialog.js";
import { el } from "../ui/dom.js";
import { pinsOf } from "./decisions.js";

/** "Week 15", then "Week 15, version 2", and so on. */
function nextName({ job, problem }) {
  const name = givenName(job) ?? `From ${problem.periods[0].id}`;
  const [, stem = name, version = 1] = name.match(/^(.*), version (\d+)$/) ?? [];
  return `${stem}, version ${Number(version) + 1}`;
}

/** The pins that would hold the changes which have none. */
function missingPins({ draft, pins, saved }) {
  const rosters = new Map(
    saved.result.maintenance.map((row) => [keyOf(row.machine, row.period), row.roster]),
  );
  const ofPattern = ([place, { roster }]) => {
    const [pin, hasRoster] = [
      pins.pm.get(keyOf(...place)),
      roster && roster !== rosters.get(keyOf(...place)),
    ];
    if (hasRoster) return pin?.roster ? [] : [[place, "roster"]];
    return pin ? [] : [[place, "pm"]];
  };
  const ofLot = ([place]) => (pins.lots.has(keyOf(...place)) ? [] : [[place, true]]);
  return {
    pinned_pm: draft.all("pattern").flatMap(ofPattern),
    pinned_lots: draft.all("lot").flatMap(ofLot),
  };
}

function pinsWith(missing, { saved, decisions, draft }) {
  const isAt = (place) => (entry) => keyOf(...entry[0]) === keyOf(...place);
  return pinsOf(saved.problem, decisions, {
    all: (kind) => draft.all(kind),
    get: (kind, ...place) => missing[kind].find(isAt(place))?.[1] ?? draft.get(kind, ...place),
  });
}

/** The draft stays with the saved plan, so that a planner can come back and try another way. */
export function offerReplan(desk, settings) {
  const missing = missingPins(desk);
  const loose = missing.pinned_pm.length + missing.pinned_lots.length;
  const pinned = desk.pins.pm.size + desk.pins.lots.size;
  const pinAll = el("input", { type: "checkbox", checked: true });

  async function start(settle) {
    const pins = pinAll.checked ? pinsWith(missing, desk) : desk.pins;
    const job = await startJob("plans", settle(desk.typedProblem(pins), desk.job));
    go(links.job(job.id));
  }

  const held = pinned ? `It keeps ${counted(pinned, "pin")}, and chooses` : "It chooses";
  showDetails(
    "Plan again",
    el("p", `${held} all else anew. This plan stays as it is, under Earlier jobs.`),
    loose > 0 && el("label.check", pinAll, `Keep my ${counted(loose, "unpinned change")} too`),
    settingsForm({ ...desk.problem, ...settings }, start, nextName(desk)),
  );
}

export function offerSave(desk) {
  const name = nameInput(nextName(desk), { required: true, autofocus: true });

  async function save() {
    const problem = named(desk.typedProblem(), name.value.trim(), desk.job);
    const job = await startJob("evaluations", { problem, plan: desk.ownPlan() });
    desk.draft.forget();
    go(links.job(job.id));
  }

  showDetails(
    "Save as a plan",
    el("p", "It becomes a plan of its own, just as you see it, with its own orders."),
    form(field("Name", name), el("button.primary", "Save"), save),
  );
}

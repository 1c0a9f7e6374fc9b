// Starting from a maintenance log: say what its words mean, fit it, and put the fit into a plant.

import { answerTo } from "../ask/answers.js";
import { studyProgress } from "../ask/progress.js";
import { counted, labelled, timeUnits } from "../format.js";
import { links } from "../links.js";
import { keptProblem } from "../load/plant.js";
import { distinctNames, plantName } from "../names.js";
import * as api from "../service/api.js";
import { follow } from "../service/follow.js";
import { keep, recall } from "../storage.js";
import { choice, field, form, numberInput } from "../ui/controls.js";
import { el, fill, latestOnly } from "../ui/dom.js";
import { base64Of, contentOf, dropZone, TABLES } from "../ui/files.js";
import { distinct, failure, waiting, warnings } from "../ui/notices.js";
import { card, heading, show } from "../ui/screen.js";
import { columnFields, wordFields } from "./words.js";

const KEPT = "log.loaded";
const PLANS_OFFERED = 20;
const PURPOSE =
  "Your breakdowns and services tell how fast the machines wear, what each PM does, and how old they are today.";
const ZONE = {
  title: "Drop your maintenance log here",
  kinds:
    "A CMMS's export as CSV or a workbook, with a row for each event: the machine, the date or hour meter, and what happened",
  accept: TABLES,
};

export async function logView({ signal }) {
  const stage = el("div.stack");
  const present = latestOnly(stage, signal, (error) => failure(error, "The log cannot be used"));
  const take = (file) =>
    present(waiting(`Reading ${file.name}…`), async (stop) =>
      logCards(await readLog(file, stop), stop),
    );
  show(heading("Start from a log", PURPOSE), dropZone(ZONE, take), stage);
  if (recall(KEPT))
    await present(waiting("Opening your log…"), (stop) => logCards(recall(KEPT), stop));
}

async function readLog(file, signal) {
  const content = await contentOf(file);
  const outline = await api.outlineLog(content, signal);
  const source = outline.sheet ? `${file.name}, sheet ${outline.sheet}` : file.name;
  return { ...outline, source, base64: await base64Of(content), events: [], roles: [] };
}

/** Each is `[value, label, getProblem]`. */
async function plantsOnOffer(signal) {
  const [{ jobs }, { examples }] = await Promise.all([
    api.listJobs({ limit: 100 }),
    api.listExamples(signal),
  ]);
  const plans = jobs.filter(({ kind }) => kind === "plan").slice(0, PLANS_OFFERED);
  const [kept, name] = [keptProblem(), distinctNames(plans)];
  const example = async (id) => JSON.parse(await (await api.exampleFile(id, "json")).text());
  return [
    kept && ["kept", `Loaded: ${plantName(kept)}`, () => kept],
    ["", "None: only show the fit", () => null],
    ...plans.map((job) => [job.id, `Plan: ${name(job)}`, () => api.getProblem(job.id, signal)]),
    ...examples.map(({ name: id }) => [id, `Example: ${id}`, () => example(id)]),
  ].filter(Boolean);
}

async function logCards(log, signal) {
  const plants = await plantsOnOffer(signal);
  const remember = () => keep(KEPT, log);
  const plant = choice(plants, () => choosePlant().catch((error) => fill(answer, failure(error))));
  const keeping =
    (name, property) =>
    ({ target }) => {
      log[name] = target[property];
      remember();
    };
  const perWeek = numberInput({ value: log.perWeek, onchange: keeping("perWeek", "value") });
  const until = el("input", {
    type: "date",
    value: log.until,
    onchange: keeping("until", "value"),
  });
  const alone = el("input", {
    type: "checkbox",
    checked: log.alone,
    onchange: keeping("alone", "checked"),
  });
  const others = columnFields(log, remember);
  const [columnBox, wordBox, answer] = [el("div.field"), el("div"), el("div")];
  const weekField = field(
    "Working time in a week",
    perWeek,
    "For a log with dates, such as 80 hours.",
  );
  let [problem, words] = [null, null];

  async function choosePlant() {
    const wanted = plant.value;
    const chosen = await plants[plant.selectedIndex][2]();
    if (wanted !== plant.value) return;
    [problem, log.plant] = [chosen, wanted || undefined];
    const levels = (problem?.machines ?? []).flatMap((machine) => machine.pm_levels ?? []);
    words = wordFields(log.columns, [...new Set(levels.map(({ id }) => id))], log, remember);
    fill(weekField.firstChild, labelled("Working time in a week", problem && timeUnits(problem)));
    fill(columnBox, words.field);
    fill(wordBox, words.list);
    remember();
  }

  async function fit() {
    const { events, columns } = words.settings();
    const body = {
      history: { base64: log.base64 },
      events,
      columns: { ...others.settings(), ...columns },
      until: until.value || null,
      time_per_week: perWeek.value ? perWeek.valueAsNumber : null,
      by: alone.checked ? "machine" : null,
      into: problem,
    };
    await showFit(() => api.startJob("fits", body, signal));
  }

  async function showFit(getJob) {
    try {
      const job = await getJob();
      log.job = job.id;
      remember();
      const progress = studyProgress(job);
      fill(answer, card("The fit", progress.element, warnings(distinct(job.warnings))));
      const ended = await follow(job, progress.update, signal);
      fill(answer, card("The fit", await answerTo(ended, null, signal)))
        .querySelector("h2")
        .focus();
    } catch (error) {
      if (!signal.aborted)
        fill(answer, error.code !== "unknown_job" && failure(error, "It could not be fitted"));
    }
  }

  if (plants.some(([value]) => value === log.plant)) plant.value = log.plant;
  await choosePlant();
  if (log.job) showFit(() => api.getJob(log.job, signal));
  const other = el(
    "span",
    "For another, ",
    el("a", { href: links.load }, "load it"),
    " and come back.",
  );
  const fields = [
    field("The plant that it goes into", plant, other),
    weekField,
    field(
      "Day of the export",
      until,
      "The ages are those of this day. If empty, of each machine's last row.",
    ),
    columnBox,
    wordBox,
    others.element,
    el("label.check", alone, "Fit each machine alone, as they do not wear alike"),
  ];
  const settings = form(fields, el("button.primary", "Fit the log"), fit);
  settings.classList.add("log");
  return [
    card(
      "What the log means",
      el("p.muted", `Read from ${log.source}: ${counted(log.rows, "row")}.`),
      warnings(log.warnings),
      settings,
    ),
    answer,
  ];
}

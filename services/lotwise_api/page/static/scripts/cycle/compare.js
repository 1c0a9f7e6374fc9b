// This plan against another: what moved, and where the money differs.

import { alike, counted, labelled, NOTHING, signed, withUnit } from "../format.js";
import { distinctNames, parentOf } from "../names.js";
import * as api from "../service/api.js";
import { evaluation } from "../service/follow.js";
import { choice, field, optionsOf } from "../ui/controls.js";
import { el, fill, latestOnly } from "../ui/dom.js";
import { empty, failure, waiting } from "../ui/notices.js";
import { card } from "../ui/screen.js";
import { numbers, pagedTable, table, words } from "../ui/table.js";
import { termsOf } from "../words.js";

const JOBS_OFFERED = 200;
const CHANGES = {
  added: "Added",
  dropped: "Dropped",
  moved: "Moved",
  resized: "Resized",
  changed: "Changed",
};

export function comparePanel(desk, signal) {
  const [moves, money] = [el("div.stack"), el("div.stack")];
  const refusal = (error) => failure(error, "They cannot be compared");
  const [showMoves, showMoney] = [moves, money].map((box) => latestOnly(box, signal, refusal));
  const other = choice([], () => {
    chosen = other.value;
    draw();
  });
  const alone = empty("This plant has no other plan yet. Change this one, or plan again.");
  alone.hidden = true;
  let [offered, chosen] = [null, null];

  async function update() {
    offered ??= otherPlans(desk.job).catch((error) => {
      offered = null;
      fill(moves, refusal(error));
    });
    const options = await offered;
    if (!options) return;
    const own = desk.plan === desk.saved ? [] : [[desk.job.id, "This plan, before my changes"]];
    fill(other, optionsOf([...own, ...options]));
    if ([...other.options].some(({ value }) => value === chosen)) other.value = chosen;
    draw();
  }

  function draw() {
    const { plan } = desk;
    const current = plan === desk.saved ? desk.job.id : plan.result;
    alone.hidden = Boolean(other.value);
    if (!other.value) {
      showMoves(null, () => null);
      showMoney(null, () => null);
      return;
    }
    showMoves(waiting("Comparing…"), async (stop) =>
      movesCard(await api.differences({ old: other.value, new: current }, stop)),
    );
    showMoney(waiting("Adding up…"), async (stop) =>
      moneyCard(await likeForLike(other.value, plan.problem, stop), plan.result),
    );
  }

  update();
  const toolbar = el("div.toolbar.wide", field("Compare with", other));
  return {
    element: el("div.stack", toolbar, alone, el("div.pair.top.even", moves, money)),
    update,
  };
}

/** The plan that this one came from is first, and then the same plant's. */
async function otherPlans(job) {
  const { jobs } = await api.listJobs({ limit: JOBS_OFFERED });
  const rank = (each) => 2 * (each.id === parentOf(job)) + (each.name === job.name);
  const hasPlan = ({ id, kind, progress, result_status: status }) =>
    id !== job.id &&
    (kind === "plan" || kind === "evaluation") &&
    status &&
    progress.profit != null;
  const plans = jobs.filter(hasPlan).sort((a, b) => rank(b) - rank(a));
  const name = distinctNames([job, ...plans]);
  const options = plans.map((each) => [each.id, name(each)]);
  return plans.length && !rank(plans[0]) ? [["", "Choose a plan"], ...options] : options;
}

/** The other plan's result. If it starts earlier, what the rest of it was to earn. */
async function likeForLike(id, { periods }, signal) {
  const [theirs, result] = await Promise.all([
    api.getProblem(id, signal),
    api.getResult(id, signal),
  ]);
  const [old, ours] = [theirs.periods, periods].map((all) => all.map((period) => period.id));
  const span = (ids) => (ids.length > 1 ? `${ids[0]} to ${ids.at(-1)}` : ids[0]);
  const behind = Math.max(0, old.indexOf(ours[0]));
  const unlike = (ids) =>
    span(ids) !== span(ours) &&
    `The other plan's figures are for ${span(ids)}, and this one's for ${span(ours)}, so they differ by the periods too.`;
  if (behind) {
    const { problem } = await api.advance({ plan: id, periods: behind }, signal);
    const rest = await evaluation(problem, problem.previous_plan, signal);
    const left = old.slice(behind);
    const note =
      unlike(left) ||
      `Both are for ${span(left)}: the other plan is counted without the periods that are over.`;
    if (rest.profit != null) return { result: rest, note };
  }
  return { result, note: unlike(old) };
}

function movesCard({ maintenance, lots, behind }) {
  const columns = [
    words("Period", (row) => row.period),
    words("Change", (row) => el(`span.tag.${row.change}`, CHANGES[row.change] ?? row.change)),
    words("What", (row) => row.text),
  ];
  const part = (title, rows) =>
    rows.length > 0 && [
      el("h3", title),
      pagedTable(title, columns, rows, { noun: "changes", size: 12 }),
    ];
  const tally = `${counted(maintenance.length, "change")} to PM and rosters, and ${lots.length} to lots.`;
  return card(
    "What moved",
    el(
      "p.muted",
      maintenance.length + lots.length ? tally : "Nothing.",
      behind.length > 0 && " Periods that are over are left out.",
    ),
    part("Changes to PM and rosters", maintenance),
    part("Changes to lots", lots),
  );
}

function moneyCard({ result: old, note }, result) {
  const spell = alike([...Object.values(old.breakdown), ...Object.values(result.breakdown)]);
  const rows = termsOf(old.breakdown, result.breakdown).map(({ name, label, sign }) => ({
    label,
    amounts: [old, result].map(({ breakdown }) => sign * (breakdown[name] ?? 0)),
  }));
  rows.push({ label: "Profit", amounts: [old.profit, result.profit], isTotal: true });
  const gain = ({ amounts: [theirs, ours] }) =>
    spell(ours - theirs) === spell(0) ? NOTHING : signed(spell, ours - theirs);
  const columns = [
    words(labelled("Item", result.currency), (row) => row.label),
    numbers("Other", (row) => spell(row.amounts[0])),
    numbers("This", (row) => spell(row.amounts[1])),
    numbers("Gain", gain),
  ];
  const more = result.profit - old.profit;
  const amount = `${withUnit(spell(Math.abs(more)), result.currency)} ${more > 0 ? "more" : "less"}`;
  return card(
    "Where the money differs",
    el("p.verdict", `This plan earns ${spell(more) === spell(0) ? "the same" : amount}.`),
    note && el("p.muted", note),
    table("Money compared", columns, rows, (row) => row.isTotal && "total"),
  );
}

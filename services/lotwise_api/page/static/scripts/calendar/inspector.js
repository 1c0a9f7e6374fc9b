// One cell, opened beside the calendar: its figures, and the controls that change it.

import * as moves from "../edit/moves.js";
import { day, NOTHING, number, percent, plantTime, riskyShare, share } from "../format.js";
import { levelText } from "../plan/levels.js";
import { inPeriod, levelsOf, rostersOnOffer, slotCounts } from "../problem.js";
import { choice, field } from "../ui/controls.js";
import { el, fill, newId } from "../ui/dom.js";
import { lotControls } from "./lots.js";

/** `view` has `shop()`, `goTo(place)` and `close()`. */
export function inspector(desk, view) {
  const id = newId();
  const title = el("h2", { id, tabindex: -1 });
  const body = el("div.stack");
  const onkeydown = ({ key }) => key === "Escape" && view.close();
  const close = el("button", { type: "button", onclick: view.close }, "Close");
  const element = el(
    "section.inspector",
    { "aria-labelledby": id, hidden: true, onkeydown },
    el("div.spread", title, close),
    body,
  );
  let [cell, shape, updates] = [null, null, []];

  // Controls are kept and updated while they can be, so that neither focus nor typing is lost.
  function show(next) {
    cell = next;
    const { key, idle, isShut, levels, lots } = cell;
    const offered = rostersOnOffer(cell.machine, cell.position).map((each) => each.id);
    const wanted = JSON.stringify([
      key,
      idle,
      isShut,
      offered,
      levels.length,
      lots.map((lot) => lot.product),
    ]);
    if (wanted !== shape) {
      shape = wanted;
      build();
    }
    for (const update of updates) update(cell);
  }

  function build() {
    const focused = body.contains(document.activeElement) && document.activeElement;
    updates = [];
    const live = (control, update) => {
      updates.push((now) => update(now, control));
      return control;
    };
    const context = { desk, view, live, now: () => cell };
    const date = cell.period.start && el("small", ` ${day(cell.period.start)}`);
    fill(title, `${cell.machine.id} in ${cell.period.id}`, date);
    const parts = [brokenRules, workChoice, pmControls, pinControls, lotControls, figureList];
    fill(
      body,
      parts.map((part) => part(cell, context)),
    );
    if (focused) (body.querySelector(`[data-role="${focused.dataset.role}"]`) ?? title).focus();
  }

  return { element, show, focus: () => title.focus({ preventScroll: true }) };
}

function brokenRules(_cell, { live }) {
  const item = ({ message }) => el("p.breach", message);
  return live(el("div.stack"), ({ broken }, box) => fill(box, broken.map(item)));
}

function workChoice(cell, { desk, live, now }) {
  if (cell.isShut) return el("p.muted", "It is shut down, so it makes nothing and does not wear.");
  const ways = rostersOnOffer(cell.machine, cell.position).map((roster) => {
    const time = plantTime(inPeriod(roster.working_time, cell.position), desk.problem);
    return { label: `${roster.id}, ${time}`, roster: roster.id, idle: false };
  });
  if (!ways.length) ways.push({ label: "At work", roster: null, idle: false });
  if (cell.machine.may_idle) ways.push({ label: "Idle", roster: null, idle: true });
  if (ways.length === 1 && !ways[0].roster) return null;
  const select = choice([...ways.map(({ label }) => label).entries()], () =>
    moves.setWork(desk, now(), ways[select.value]),
  );
  select.dataset.role = "roster";
  live(select, ({ roster, idle }) => {
    select.value = ways.findIndex((way) => way.roster === roster && way.idle === idle);
  });
  return field("Roster", select);
}

function pmControls(cell, context) {
  const counts = slotCounts(cell.machine);
  const count = choice(
    counts.map((each) => [each, each]),
    () => moves.setSlots(context.desk, context.now(), Number(count.value)),
  );
  Object.assign(count, { value: cell.levels.length }).dataset.role = "slots";
  return [
    !cell.idle && counts.length > 1 && field("PM slots", count),
    cell.levels.map((_, slot) => slotControls(cell, slot, context)),
  ];
}

function slotControls({ machine, levels, index }, slot, { desk, view, live, now }) {
  const options = levelsOf(machine).map((each) => [
    each.id,
    levelText(machine, each, desk.problem),
  ]);
  const level = choice(options, () => moves.setLevel(desk, now(), slot, level.value));
  live(level, (cell) => {
    level.value = cell.levels[slot];
  });
  const row = () => view.shop().rows[index];
  const others = row().filter((other) => moves.canTakePm(now(), other));
  const target = choice(others.map((other) => [other.position, other.period.id]));
  target.value = (
    others.find((other) => other.position > now().position) ?? others.at(-1)
  )?.position;
  const onclick = () => {
    const to = row()[target.value];
    moves.movePm(desk, now(), slot, to);
    view.goTo(to);
  };
  const which = levels.length > 1 ? ` in slot ${slot + 1}` : "";
  const move = el(
    "button",
    { type: "button", "aria-label": `Move the PM${which}`, onclick },
    "Move",
  );
  const mover = live(
    el("div.inline", field(`Move the PM${which} to`, target), move),
    ({ pms }, box) => {
      box.hidden = !others.length || !pms.some((pm) => pm.slot === slot);
    },
  );
  return [field(`PM${which}`, level), mover];
}

function pinControls(cell, { desk, live, now }) {
  const box = (label, isOn, [on, off]) => {
    const onchange = () => moves.pinPm(desk, now(), input.checked ? on : off);
    const input = live(el("input", { type: "checkbox", onchange }), ({ pin }) => {
      input.checked = isOn(pin);
    });
    return el("label.check", input, label);
  };
  if (cell.isShut && !cell.levels.length) return null;
  return el(
    "div.actions",
    box("Pin the PM", Boolean, ["pm", false]),
    cell.roster && box("Pin the roster too", (pin) => pin === "roster", ["roster", "pm"]),
  );
}

function figureList(_cell, { desk, live }) {
  const entry = ([label, value]) => [el("dt", label), el("dd", value)];
  return live(el("dl.facts"), (cell, list) => fill(list, facts(cell, desk.problem).map(entry)));
}

function facts(cell, problem) {
  const { idle, teeth, maxAge, crewTime, load, available, chance, isAtRisk, figures, pms } = cell;
  const time = (value) => plantTime(value, problem);
  const times = figures && pms.map(({ slot }) => number(figures.times[slot]));
  const atWork = [
    ["Load", available == null ? time(load) : `${number(load)} of ${time(available)}`],
    ["Chance to finish", chance == null ? NOTHING : (isAtRisk ? riskyShare : share)(chance)],
    ["Breakdowns expected", figures ? number(figures.expected_failures) : NOTHING],
    ["Time out of control", percent(figures?.out_of_control_share)],
    times?.some((each) => each !== "0") && ["PM after", times.join(", ")],
  ];
  return [
    teeth && ["Age", `${number(teeth[0].age)} to ${number(teeth.at(-1).age)}`],
    maxAge != null && ["Highest age allowed", number(maxAge)],
    crewTime > 0 && ["Crew time", time(crewTime)],
    ...(idle ? [] : atWork),
  ].filter(Boolean);
}

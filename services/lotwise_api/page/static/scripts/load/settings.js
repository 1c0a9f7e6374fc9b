// The settings that a planner changes from run to run.

import { labelled } from "../format.js";
import { named, nameInput } from "../names.js";
import { field, form, numberInput } from "../ui/controls.js";
import { el } from "../ui/dom.js";

const LONGEST_SECONDS = 86_400;

/** 0.07 × 100 is 7.000000000000001. */
const tidy = (value) => Number(value.toPrecision(15));
const valueIn = (input, per = 1) => (input.value === "" ? null : tidy(input.valueAsNumber / per));

/** `start` gets `settle(problem, parent)`, which gives a problem these settings and this name. */
export function settingsForm(problem, start, suggestedName) {
  const name = nameInput(suggestedName, { placeholder: "Optional" });
  const limit = numberInput({
    value: problem.options.time_limit,
    max: LONGEST_SECONDS,
    required: true,
  });
  const budget = numberInput({ value: problem.pm_budget, placeholder: "No limit" });
  const confidence = numberInput({
    value: problem.capacity_confidence && tidy(100 * problem.capacity_confidence),
    max: 100,
    placeholder: "Not set",
    oninput: () => {
      const isShare = confidence.valueAsNumber < 1;
      confidence.setCustomValidity(isShare ? "Give a percentage, such as 90." : "");
    },
  });
  const changes = changeCosts(problem);
  const fields = [
    field("Name of the plan", name, "To tell it from this plant's other plans."),
    field("Time limit (seconds)", limit, "It ends sooner if it proves its plan the best."),
    field(
      labelled("PM budget", problem.currency),
      budget,
      "The most to spend on preventive maintenance (PM), over all machines and periods.",
    ),
    field(
      "Capacity confidence (%)",
      confidence,
      "How sure each machine must be to finish a period's lots. If empty, the plan counts on its average time.",
    ),
    changes.map((each) => each.field),
  ];
  const settle = (latest, parent) => ({
    ...named(latest, name.value.trim(), parent),
    ...Object.fromEntries(changes.map((each) => [each.name, valueIn(each.input)])),
    pm_budget: valueIn(budget),
    capacity_confidence: valueIn(confidence, 100),
    options: { ...latest.options, time_limit: valueIn(limit) },
  });
  const element = form(fields, el("button.primary", "Make the plan"), () => start(settle));
  element.classList.add("settings");
  return element;
}

/** They count only against a previous plan. */
function changeCosts(problem) {
  const cost = (name, noun) => {
    const input = numberInput({ value: problem[name] || null, placeholder: "0" });
    const label = labelled(`Cost of changing a ${noun}`, problem.currency);
    const hint = `A ${noun} leaves its place in the last plan only to gain more than this.`;
    return { name, input, field: field(label, input, hint) };
  };
  return problem.previous_plan
    ? [cost("pm_change_cost", "PM"), cost("lot_change_cost", "lot")]
    : [];
}

// The three settings that a planner changes from run to run.

import { labelled } from "../format.js";
import { field, form, numberInput } from "../ui/controls.js";
import { el } from "../ui/dom.js";

const LONGEST_SECONDS = 86_400;

/** 0.07 × 100 is 7.000000000000001. */
const tidy = (value) => Number(value.toPrecision(15));
const valueIn = (input, per = 1) => (input.value === "" ? null : tidy(input.valueAsNumber / per));

export function settingsForm(problem, start) {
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
  const fields = [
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
  ];
  return form(fields, el("button.primary", "Make the plan"), () =>
    start({
      ...problem,
      pm_budget: valueIn(budget),
      capacity_confidence: valueIn(confidence, 100),
      options: { ...problem.options, time_limit: valueIn(limit) },
    }),
  );
}

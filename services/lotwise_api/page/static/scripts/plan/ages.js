// A carried machine's age through a period. A result has it only at the period's ends, and a
// plan that breaks a rule has no result.

import { effectOf, levelOf } from "../problem.js";

/** The saw-tooth's corners: `at` a share of the period, the `age`, and any `pm` that left it. */
export function ageTeeth(machine, { levels, workingTime }, openingAge) {
  const teeth = [{ at: 0, age: openingAge }];
  let [age, strength] = [openingAge, 1];
  for (const [slot, id] of levels.entries()) {
    const effect = effectOf(machine, levelOf(machine, id));
    if (effect) {
      age *= 1 - strength * effect;
      strength *= machine.pm_imperfectness;
      teeth.push({ at: slot / levels.length, age, pm: id });
    }
    age += workingTime / levels.length;
    teeth.push({ at: (slot + 1) / levels.length, age });
  }
  return teeth;
}

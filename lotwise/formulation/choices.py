"""What pins, rosters and the previous plan leave open in each cell."""

from dataclasses import dataclass

from lotwise.data.offers import Offer, levels_of, offers
from lotwise.data.problem import Machine, PinnedPm, Problem

Levels = tuple[int, ...]
"""For each slot, a position in the machine's `levels_of`."""


@dataclass(frozen=True)
class Choice:
    rosters: tuple[tuple[int, Offer], ...]  # each with its position among the period's offers
    may_idle: bool
    pinned: Levels | None
    previous: Levels | None  # None where a change is free


def choices_of(problem: Problem) -> list[Choice]:
    """By cell."""
    pins = {(pin.machine, pin.period): pin for pin in problem.pinned_pm}
    charged = problem.previous_plan if problem.pm_change_cost else None
    earlier = {(r.machine, r.period): r.levels for r in charged.maintenance} if charged else {}
    choices = []
    for machine in problem.machines:
        position = {level.id: index for index, level in enumerate(levels_of(machine))}
        for t, period in enumerate(problem.periods):
            pin, before = pins.get((machine.id, period.id)), earlier.get((machine.id, period.id))
            rosters, may_idle = _ways_to_work(machine, offers(problem, machine, t), pin)
            pinned = None if pin is None else tuple(position[level] for level in pin.levels)
            # A level that the machine has lost matches none.
            previous = None if before is None else tuple(position.get(name, -1) for name in before)
            choices.append(Choice(rosters, may_idle, pinned, previous))
    return choices


def _ways_to_work(
    machine: Machine, on_offer: tuple[Offer, ...], pin: PinnedPm | None
) -> tuple[tuple[tuple[int, Offer], ...], bool]:
    rosters = tuple(enumerate(on_offer))
    if not rosters or (pin and pin.idle):
        return (), True
    if pin is None:
        return rosters, machine.may_idle
    # A pinned roster that is not on offer is a contradiction, which is reported as one.
    return tuple(each for each in rosters if each[1].roster == pin.roster) or rosters, False

"""What a separate plan takes over from the pins and from the integrated plan."""

from collections.abc import Sequence
from dataclasses import dataclass

from lotwise.data.offers import levels_of, offers
from lotwise.data.problem import Machine, PinnedPm, Problem
from lotwise.data.result import Maintenance
from lotwise.formulation.choices import Levels


@dataclass(frozen=True)
class Setting:
    """How one machine works one period, whatever its PM."""

    time: float  # 0 if it is off; a renewed machine that is only idle has its longest
    roster: str | None
    slots: int
    idle: bool
    pinned: Levels | None


def takes_from_integrated(problem: Problem) -> bool:
    """Whether the integrated plan has anything to say about the settings."""
    return any(m.wear == "carried" or m.rosters or len(m.slot_counts) > 1 for m in problem.machines)


def settings_of(problem: Problem, integrated: Sequence[Maintenance]) -> list[Setting]:
    """By cell. Where the integrated plan does not say: the longest roster, with the most slots."""
    rows = {(row.machine, row.period): row for row in integrated}
    pins = {(pin.machine, pin.period): pin for pin in problem.pinned_pm}
    return [
        _setting(problem, machine, position, pins.get(cell), rows.get(cell))
        for machine in problem.machines
        for position, period in enumerate(problem.periods)
        for cell in [(machine.id, period.id)]
    ]


def _setting(
    problem: Problem, machine: Machine, period: int, pin: PinnedPm | None, row: Maintenance | None
) -> Setting:
    on_offer, given, carried = (
        offers(problem, machine, period),
        row or pin,
        machine.wear == "carried",
    )
    pinned = None
    if pin and (on_offer or carried):
        pinned = tuple(map([level.id for level in levels_of(machine)].index, pin.levels))
    idle = bool(given and given.idle)
    if not on_offer or (idle and carried):
        return Setting(0.0, None, int(carried), True, pinned)
    named = [offer for offer in on_offer if given and offer.roster == given.roster]
    offer = max(named or on_offer, key=lambda offer: offer.working_time)
    slots = len(given.levels) if given and not idle else machine.slot_counts[-1]
    return Setting(offer.working_time, offer.roster, slots, idle, pinned)

"""A separate plan's PM, for the whole plant."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from lotwise.data.arrays import Floats
from lotwise.data.problem import PinnedPm, Problem
from lotwise.data.result import Notice
from lotwise.formulation.choices import Levels
from lotwise.studies.answers import FixedInterval
from lotwise.studies.separate import cmms
from lotwise.studies.separate.crew import Paths, crew_time_left, in_turn
from lotwise.studies.separate.departments import department_path
from lotwise.studies.separate.horizon import Horizon, horizons_of
from lotwise.studies.separate.settings import Setting
from lotwise.wear.patterns import Stopped

FIXED_INTERVAL = "fixed_interval"


@dataclass(frozen=True)
class CarriedPm:
    """What a separate plan does with the carried machines, or why it cannot keep their rules."""

    pins: tuple[PinnedPm, ...] = ()  # for each of their periods
    reasons: tuple[Notice, ...] = ()
    intervals: tuple[FixedInterval, ...] | None = None

    def pinned_in(self, problem: Problem) -> Problem:
        machines = {pin.machine for pin in self.pins}
        others = (pin for pin in problem.pinned_pm if pin.machine not in machines)
        return replace(problem, pinned_pm=(*others, *self.pins))


def choose_paths(
    name: str,
    problem: Problem,
    settings: Sequence[Setting],
    renewed: dict[int, Levels],
    stop: Callable[[], bool],
) -> CarriedPm | None:
    """For the strategy of this name, beside its `renewed` patterns. None if stopped."""
    horizons = horizons_of(problem, settings)
    rules = {h.machine.id: cmms.rule_for(h) for h in horizons if name == FIXED_INTERVAL}

    def planner(horizon: Horizon, crew: Floats) -> list[Levels] | None:
        if stop():
            raise Stopped
        if rule := rules.get(horizon.machine.id):
            return cmms.follow(rule, horizon, crew)
        return department_path(name, horizon, crew)

    try:
        paths = in_turn(horizons, planner, crew_time_left(problem, settings, renewed))
    except Stopped:
        return None
    intervals = tuple(rules.values()) or None
    if isinstance(paths, Notice):
        return CarriedPm(reasons=(paths,), intervals=intervals)
    return CarriedPm(_pins(horizons, paths), intervals=intervals)


def _pins(horizons: Sequence[Horizon], paths: Paths) -> tuple[PinnedPm, ...]:
    return tuple(
        PinnedPm(
            machine=horizon.machine.id,
            period=period.id,
            levels=tuple(horizon.ids[level] for level in levels),
            roster=setting.roster,
            idle=setting.idle,
        )
        for horizon in horizons
        for period, setting, levels in zip(
            horizon.problem.periods, horizon.settings, paths[horizon.machine.id], strict=True
        )
    )

"""Carried machines take the crew's time in turn."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from lotwise.data.arrays import Floats
from lotwise.data.problem import Problem
from lotwise.data.result import Notice
from lotwise.formulation.choices import Levels
from lotwise.studies.answers import FixedInterval
from lotwise.studies.separate.cmms import follow
from lotwise.studies.separate.horizon import Horizon, Planner
from lotwise.studies.separate.settings import Setting
from lotwise.wear.carried import level_table

Paths = dict[str, list[Levels]]
"""By machine, a pattern for each period."""

_CAUSES = {
    "crew_time": "too little of the crew's time is left for the PM that it must have",
    "required_pm": "its required PM fits into no period of its window",
    "max_age": "no PM keeps it within its max_age",
    "pm_duration": "its PM takes longer than its working time",
}


def crew_time_left(
    problem: Problem, settings: Sequence[Setting], renewed: Mapping[int, Levels]
) -> Floats:
    """By period, after all pins and the renewed machines' patterns."""
    left = np.array(
        [np.inf if p.crew_time is None else p.crew_time for p in problem.periods], float
    )
    times = [level_table(machine).crew_time for machine in problem.machines]
    for cell, setting in enumerate(settings):
        machine, period = divmod(cell, len(left))
        levels = setting.pinned or (() if setting.idle else renewed.get(cell, ()))
        left[period] -= times[machine][list(levels)].sum()
    return left.clip(0)


def in_turn(horizons: Sequence[Horizon], planner: Planner, crew: Floats) -> Paths | Notice:
    """Those with required PM go first. The reason, if one of them is left without a path."""
    queue = sorted(horizons, key=lambda horizon: not horizon.duties)
    paths = _one_round(queue, planner, crew, {})
    if isinstance(paths, Horizon):
        # Before giving up, hold back for each machine what its rules cannot do without.
        needed = _one_round(queue, _least_pm, crew, {})
        if not isinstance(needed, Horizon):
            paths = _one_round(queue, planner, crew, needed)
    return _reason(paths, planner) if isinstance(paths, Horizon) else paths


def _one_round(
    queue: Sequence[Horizon], planner: Planner, crew: Floats, held: Paths
) -> Paths | Horizon:
    """The paths, or the first machine that has none."""
    own = [h.crew_time(held[h.machine.id]) if held else np.zeros(len(crew)) for h in queue]
    left, paths = crew - np.sum(own, axis=0), {}
    for horizon, share in zip(queue, own, strict=True):
        left = (left + share).clip(0)
        if (path := planner(horizon, left)) is None:
            return horizon
        paths[horizon.machine.id], left = path, left - horizon.crew_time(path)
    return paths


def _least_pm(horizon: Horizon, crew: Floats) -> list[Levels] | None:
    return follow(FixedInterval(machine=horizon.machine.id), horizon, crew)


def _reason(horizon: Horizon, planner: Planner) -> Notice:
    unlimited, code = np.full(len(horizon.settings), np.inf), "max_age"
    if planner(horizon, unlimited):
        code = "crew_time"
    elif horizon.duties and planner(replace(horizon, duties=()), unlimited):
        code = "required_pm"
    elif horizon.machine.max_age is None:
        code = "pm_duration"
    message = f'Machine "{horizon.machine.id}" has no PM plan here: {_CAUSES[code]}.'
    return Notice(code=code, message=message, machine=horizon.machine.id)

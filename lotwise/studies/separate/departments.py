"""The whole path that each department would choose for a carried machine."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lotwise.data.arrays import Floats
from lotwise.data.offers import offers
from lotwise.data.problem import Problem, Product, Routing
from lotwise.formulation.catalogue import IDLE
from lotwise.formulation.choices import Levels
from lotwise.formulation.columns import Columns, all_columns
from lotwise.formulation.instance import Instance, formulate
from lotwise.formulation.limits import SPEND
from lotwise.search.paths import best_path
from lotwise.studies.separate.horizon import Horizon

# Of the department's own figure and of those that settle ties, each as a share of its usual size.
_WEIGHTS = (1.0, 1e-8, 1e-12)


def department_path(name: str, horizon: Horizon, crew: Floats) -> list[Levels] | None:
    """With the best total of the department's figure. None if the rules cannot hold."""
    instance = formulate(_alone(horizon, crew))
    offered = _offered(horizon, instance)
    if len(np.unique(offered.cell)) < len(horizon.settings):
        return None
    path = best_path(instance, offered, _value(name, horizon, instance, offered))
    if path is None:
        return None
    rows = (instance.catalogue.carried_levels(pattern)[0] for pattern in path.pattern[:, None])
    return [tuple(row.tolist()) for row in rows]


def _alone(horizon: Horizon, crew: Floats) -> Problem:
    """The machine with nothing to make, and the crew's time that is left for it."""
    problem, machine = horizon.problem, horizon.machine
    limits = [
        None if setting.pinned is not None or time == np.inf else time
        for setting, time in zip(horizon.settings, crew.tolist(), strict=True)
    ]
    return Problem(
        periods=tuple(
            replace(p, crew_time=t) for p, t in zip(problem.periods, limits, strict=True)
        ),
        products=(Product(id="nothing", demand=0.0, price=0.0),),
        machines=(machine,),
        routings=(Routing(product="nothing", machine=machine.id, rate=1.0),),
        capacity_confidence=problem.capacity_confidence,
        pinned_pm=tuple(pin for pin in problem.pinned_pm if pin.machine == machine.id),
        required_pm=tuple(duty.row for duty in horizon.duties),
    )


def _offered(horizon: Horizon, instance: Instance) -> Columns:
    """The patterns with each period's roster and number of slots."""
    rosters = []
    for t, setting in enumerate(horizon.settings):
        ids = [offer.roster for offer in offers(horizon.problem, horizon.machine, t)]
        rosters.append(IDLE if setting.idle else ids.index(setting.roster))
    slots = np.array([setting.slots for setting in horizon.settings])
    columns, table = all_columns(instance.catalogue), instance.catalogue.patterns
    on_roster = table.roster[columns.pattern] == np.array(rosters)[columns.cell]
    return columns.take(on_roster & (table.slots[columns.pattern] == slots[columns.cell]))


def _value(
    name: str, horizon: Horizon, instance: Instance, offered: Columns
) -> Callable[[Columns], Floats]:
    """Ties go to the least time out of control, then to the lower cost."""
    table = instance.catalogue.patterns
    hours = sum(setting.time for setting in horizon.settings) or 1.0
    money = float(offered.cost.mean()) * len(horizon.settings) or 1.0
    figures: dict[str, Callable[[Columns], Floats]] = {
        "maintenance_first": lambda columns: columns.cost / money,
        "production_first": lambda columns: -columns.available_time / hours,
        "quality_first": lambda columns: (
            columns.share * table.working_time[columns.pattern] / hours
        ),
        "no_pm": lambda columns: table.use[columns.pattern, SPEND] / money,
    }
    ties = ["quality_first"] * (horizon.machine.shift is not None) + ["maintenance_first"]
    aims = list(zip(_WEIGHTS, dict.fromkeys([name, *ties]), strict=False))
    return lambda columns: -np.sum([weight * figures[aim](columns) for weight, aim in aims], axis=0)

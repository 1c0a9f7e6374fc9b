"""The words for a limit or a `max_age` that is broken."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lotwise.data.arrays import Floats
from lotwise.data.result import Notice
from lotwise.formulation.catalogue import TOLERANCE
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.limits import Limit
from lotwise.formulation.plant import Plant
from lotwise.infeasibility.wording import figure
from lotwise.wear.carried import CarriedPeriod


@dataclass(frozen=True)
class Breach:
    """`fault` completes "The PM …", and `way_out` "One way out is to …"."""

    code: str
    fault: str
    way_out: str
    amount: float
    machine: str | None = None
    period: str | None = None

    def notice(self, message: str) -> Notice:
        return Notice(
            code=self.code,
            message=message,
            machine=self.machine,
            period=self.period,
            amount=self.amount,
        )


def limit_breaches(
    instance: Instance, used: Floats, tolerance: float = TOLERANCE
) -> Iterator[Breach]:
    for row in np.flatnonzero(instance.beyond_limits(used, tolerance)).tolist():
        yield _of_limit(instance.plant, instance.limits.rows[row], float(used[row]))


def age_breaches(
    instance: Instance, columns: Columns, tolerance: float = TOLERANCE
) -> Iterator[Breach]:
    plant, catalogue = instance.plant, instance.catalogue
    for column in np.flatnonzero(columns.age > catalogue.patterns.age_limit[columns.pattern]):
        cell, own = int(columns.cell[column]), columns.take(slice(column, column + 1))
        age, limit = highest_age(instance, own), float(plant.max_age[cell])
        machine, period = plant.ids.of_cell(cell)
        if age > limit * (1 + tolerance):
            fault = (
                f"lets machine {machine} reach an age of {figure(age)} in period {period}, which "
                f"is {figure(age - limit)} above its max_age of {figure(limit)}"
            )
            way_out = f"raise the max_age of machine {machine} in period {period} {_by(age, limit)}"
            yield Breach("max_age", fault, way_out, age - limit, machine, period)


def highest_age(instance: Instance, column: Columns) -> float:
    """At the end of any interval of one carried column."""
    catalogue, wear = (
        instance.catalogue,
        instance.plant.wear[column.cell[0] // instance.plant.periods],
    )
    assert wear is not None
    time, levels = (
        catalogue.patterns.working_time[column.pattern[0]],
        catalogue.carried_levels(column.pattern),
    )
    return float(CarriedPeriod(wear, None, time, levels, column.age).highest_age[0])


def _of_limit(plant: Plant, limit: Limit, used: float) -> Breach:
    (machine, period), excess = plant.ids.of_cell(limit.cells[0]), used - limit.most
    above = f"which is {figure(excess)} above the {limit.rule} of {figure(limit.most)}"
    match limit.rule:
        case "pm_budget":
            way_out = f"raise pm_budget {_by(used, limit.most)}"
            return Breach(limit.rule, f"costs {figure(used)}, {above}", way_out, excess)
        case "crew_time":
            fault = f"takes {figure(used)} of the crew's time in period {period}, {above}"
            way_out = f"raise crew_time in period {period} {_by(used, limit.most)}"
            return Breach(limit.rule, fault, way_out, excess, period=period)
        case "required_pm":
            _, last = plant.ids.of_cell(limit.cells[1] - 1)
            when = f"in period {last}" if last == period else f"in periods {period} to {last}"
            duty = f"{' or '.join(limit.any_of)} on machine {machine} {when}"
            way_out = f"move or drop the required_pm of {duty}"
            return Breach(
                limit.rule,
                f"has no {duty}, which required_pm asks for",
                way_out,
                excess,
                machine,
                last,
            )


def _by(needed: float, limit: float) -> str:
    return f"by {figure(needed - limit)}, to {figure(needed)}"

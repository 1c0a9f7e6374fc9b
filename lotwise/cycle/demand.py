"""Putting lines of demand into a problem whose horizon has moved."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from lotwise.checks.inputs.wording import counted, listed
from lotwise.cycle.calendar import position_of, spans
from lotwise.cycle.inputs import Appendix, Demand
from lotwise.cycle.wording import amount
from lotwise.data.problem import Problem, Product, in_period
from lotwise.data.result import Notice

_NAMED = 5


@dataclass(frozen=True)
class _Sorted:
    within: dict[str, dict[int, float]]  # by product and period
    early: list[Demand]
    late: list[Demand]


def with_new_demand(problem: Problem, appendix: Appendix) -> tuple[Problem, list[Notice]]:
    """An export of all open orders will do: only the lines of the new periods count."""
    first = len(problem.periods) - len(appendix.periods)
    lines, since = _sort(problem, appendix.demand, first), problem.periods[first].id
    warnings = [
        *_left_out("demand_before_periods", lines.early, f"before the new periods, from {since}"),
        *_left_out("demand_after_periods", lines.late, "after the last period"),
    ]
    given = {each.product for each in appendix.values if each.field == "demand"} | {*lines.within}
    varying = (product.id for product in problem.products if isinstance(product.demand, tuple))
    if unnamed := [name for name in varying if name not in given]:
        names = unnamed[:_NAMED] + [f"{len(unnamed) - _NAMED:,} more"] * (len(unnamed) > _NAMED)
        message = f"The new periods, from {since}, have no demand for {listed(names, 'or')}."
        warnings.append(Notice(code="no_new_demand", message=message, period=since))
    return _replaced(problem, lines.within), warnings


def with_actual_demand(
    problem: Problem, demand: Sequence[Demand], counted_backlog: set[str]
) -> tuple[Problem, list[Notice]]:
    """Overdue order lines are a product's backlog, unless that has been counted."""
    lines = _sort(problem, demand, 0)
    overdue: dict[str, float] = defaultdict(float)
    over = []
    for line in lines.early:
        if line.date is None or line.product in counted_backlog:
            over.append(line)
        else:
            overdue[line.product] += line.quantity
    products = tuple(
        replace(product, opening_backlog=overdue.get(product.id, product.opening_backlog))
        for product in problem.products
    )
    when = "in periods that are over, for which stock and backlog speak"
    return _replaced(replace(problem, products=products), lines.within), [
        *(_overdue(product, units, problem) for product, units in overdue.items()),
        *_left_out("demand_before_periods", over, when),
        *_left_out("demand_after_periods", lines.late, "after the last period"),
    ]


def _sort(problem: Problem, demand: Iterable[Demand], first: int) -> _Sorted:
    calendar, position = spans(problem.periods), {p.id: t for t, p in enumerate(problem.periods)}
    found = _Sorted(defaultdict(lambda: defaultdict(float)), [], [])
    for line in demand:
        t = position_of(line.date, calendar) if line.date else position.get(line.period or "", -1)
        if first <= t < len(position):
            found.within[line.product][t] += line.quantity
        else:
            (found.early if t < first else found.late).append(line)
    return found


def _replaced(problem: Problem, demand: Mapping[str, Mapping[int, float]]) -> Problem:
    def changed(product: Product) -> Product:
        own, periods = demand[product.id], range(len(problem.periods))
        values = (own.get(t, in_period(product.demand, t)) for t in periods)
        return replace(product, demand=tuple(values))

    products = tuple(changed(each) if each.id in demand else each for each in problem.products)
    return replace(problem, products=products)


def _overdue(product: str, units: float, problem: Problem) -> Notice:
    message = (
        f"Product {product}: {amount(units)} units were due before {problem.periods[0].id}, and "
        "are its backlog."
    )
    return Notice(code="demand_is_backlog", message=message, product=product, amount=units)


def _left_out(code: str, lines: Sequence[Demand], when: str) -> Iterator[Notice]:
    if lines:
        units = sum(line.quantity for line in lines)
        message = (
            f"Left out: {counted(len(lines), 'line')} of demand for {amount(units)} units, {when}."
        )
        yield Notice(code=code, message=message, amount=units)

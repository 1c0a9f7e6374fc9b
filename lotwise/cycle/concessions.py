"""The ways in which each of a problem's rules and pins can give way, the firmest rule first."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate, combinations_with_replacement
from typing import Any

from lotwise.checks.inputs.wording import listed
from lotwise.cycle.wording import amount
from lotwise.data.offers import crew_time_of
from lotwise.data.problem import Machine, PinnedLot, Problem, Product, in_period
from lotwise.data.result import Notice

_SHARES_OF_A_STARTED_LOT = 10
_MOST_SIZES = 40


@dataclass(frozen=True)
class Rule:
    """Step 0 is the rule as it stands. Each further one asks less, and the last asks nothing.

    `changes` gives a step's fields for one row of a table, or `None` to take the row out. The
    table `""` is the problem itself.
    """

    table: str
    row: int
    last_step: int
    changes: Callable[[int], dict[str, Any] | None]
    notice: Callable[[int], Notice]


def rules_of(problem: Problem, overdue: Collection[int]) -> list[Rule]:
    """`overdue` are rows of `required_pm`. Their deadlines are not the planner's, so rank low."""
    duties, products = range(len(problem.required_pm)), list(enumerate(problem.products))
    lots = list(enumerate(problem.pinned_lots))
    return [
        *(_duty(problem, row) for row in duties),
        *_crew_times(problem),
        *(_max_age(problem, *each) for each in enumerate(problem.machines) if _is_capped(each[1])),
        *(_started_lot(row, pin) for row, pin in lots if pin.started),
        *(_deadline(problem, row) for row in duties if row not in overdue),
        *_budget(problem),
        *(_no_shortage(problem, *each) for each in products if each[1].shortage == "forbidden"),
        *(_min_stock(problem, *each) for each in products if must_keep_stock(each[1])),
        *(_deadline(problem, row) for row in overdue),
        *(_pinned_pm(problem, row) for row in range(len(problem.pinned_pm))),
        *(_pinned_lot(row, pin) for row, pin in lots if pin.quantity and not pin.started),
        *(_pinned_lot(row, pin) for row, pin in lots if not pin.quantity and not pin.started),
    ]


def conceded(problem: Problem, steps: Iterable[tuple[Rule, int]]) -> Problem:
    tables: dict[str, list[Any]] = {"": [problem]}
    for rule, step in steps:
        if step:
            if rule.table not in tables:
                tables[rule.table] = list(getattr(problem, rule.table))
            rows, changes = tables[rule.table], rule.changes(step)
            is_out = changes is None or rows[rule.row] is None
            rows[rule.row] = None if is_out else replace(rows[rule.row], **(changes or {}))
    whole: Problem = tables.pop("")[0]
    changed: dict[str, Any] = {name: tuple(filter(None, rows)) for name, rows in tables.items()}
    return replace(whole, **changed)


def must_keep_stock(product: Product) -> bool:
    least = product.min_stock
    return product.min_stock_cost is None and any(least if isinstance(least, tuple) else [least])


def _is_capped(machine: Machine) -> bool:
    return machine.max_age is not None


def _removal(table: str, row: int, notice: Callable[[], Notice]) -> Rule:
    return Rule(table, row, 1, lambda _: None, lambda _: notice())


def _duty(problem: Problem, row: int) -> Rule:
    duty = problem.required_pm[row]
    message = (
        f"Freed: the required {listed(duty.any_of, 'or')} of {duty.machine}. No period that is "
        "left has room for it. Add it again once the horizon has one."
    )
    notice = partial(Notice, code="required_pm_dropped", message=message, machine=duty.machine)
    return _removal("required_pm", row, notice)


def _deadline(problem: Problem, row: int) -> Rule:
    duty, ids = problem.required_pm[row], [period.id for period in problem.periods]
    later = ids[-1:] if duty.latest is None else ids[ids.index(duty.latest) :]

    def notice(step: int) -> Notice:
        message = (
            f"Postponed: the required {listed(duty.any_of, 'or')} of {duty.machine} cannot be done "
            f"by {later[0]}, and is due by {later[step]}."
        )
        return Notice(
            code="required_pm_postponed", message=message, machine=duty.machine, period=later[step]
        )

    return Rule("required_pm", row, len(later) - 1, lambda step: {"latest": later[step]}, notice)


def _crew_times(problem: Problem) -> Iterator[Rule]:
    sizes = _sums(crew_time_of(level) for each in problem.machines for level in each.pm_levels)
    for t, period in enumerate(problem.periods):
        if period.crew_time is not None and sizes:
            yield _limit("periods", t, "crew_time", period.crew_time, sizes, period.id)


def _budget(problem: Problem) -> Iterator[Rule]:
    sizes = _sums(level.cost for machine in problem.machines for level in machine.pm_levels)
    if problem.pm_budget is not None and sizes:
        yield _limit("", 0, "pm_budget", problem.pm_budget, sizes, None)


def _sums(sizes: Iterable[float]) -> list[float]:
    """What one job or two may take, in rising order."""
    some = sorted({0.0, *sizes})[:_MOST_SIZES]
    return sorted({one + other for one, other in combinations_with_replacement(some, 2)} - {0.0})


def _limit(
    table: str, row: int, field: str, limit: float, sizes: Sequence[float], period: str | None
) -> Rule:
    further = [limit + sizes[0] * math.ceil(1.2**power) for power in range(60)]
    higher = sorted({size for size in (*sizes, *further) if size > limit})
    values = [limit, *higher, None]

    def notice(step: int) -> Notice:
        value, where = values[step], f" in {period}" if period else ""
        change = "is lifted" if value is None else f"goes from {amount(limit)} to {amount(value)}"
        message = f"Raised: {field}{where} {change}. With less, the PM that must be done cannot be."
        by = None if value is None else value - limit
        return Notice(code=f"{field}_raised", message=message, period=period, amount=by)

    return Rule(table, row, len(values) - 1, lambda step: {field: values[step]}, notice)


def _first_periods(problem: Problem, count: int) -> str:
    first, last = problem.periods[0].id, problem.periods[count - 1].id
    return f"in {first}" if count == 1 else f"from {first} to {last}"


def _max_age(problem: Problem, row: int, machine: Machine) -> Rule:
    """A step lifts it for one more period, to the age that the machine reaches with no PM."""
    age = machine.opening_age or 0.0
    limits = [in_period(machine.max_age or 0.0, t) for t in range(len(problem.periods))]
    oldest = [float(math.ceil(age + time)) for time in accumulate(problem.working_times(machine))]

    def changes(step: int) -> dict[str, Any]:
        return {"max_age": (*map(max, limits[:step], oldest), *limits[step:])}

    def notice(step: int) -> Notice:
        message = (
            f"Freed: the max_age of {machine.id} {_first_periods(problem, step)}. The machine's "
            f"age is {amount(age)}, and the PM that is possible cannot keep it to "
            f"{amount(limits[step - 1])}."
        )
        period = problem.periods[step - 1].id
        return Notice(code="max_age_freed", message=message, machine=machine.id, period=period)

    return Rule("machines", row, len(limits), changes, notice)


def _no_shortage(problem: Problem, row: int, product: Product) -> Rule:
    """A late unit costs its price for each period, so that the plan soon catches up."""
    terms = (product.price, product.shortage_cost)
    cost = max(in_period(term, t) for term in terms for t in range(len(problem.periods)))

    def notice(_: int) -> Notice:
        message = (
            f"Freed: the ban on a shortage of {product.id}, whose demand cannot be met in time. It "
            f"is backordered, at {amount(cost)} for each unit and period. Set its shortage to "
            "forbidden again once it has caught up."
        )
        return Notice(code="shortage_allowed", message=message, product=product.id)

    changes = {"shortage": "backorder", "shortage_cost": cost}
    return Rule("products", row, 1, lambda _: changes, notice)


def _min_stock(problem: Problem, row: int, product: Product) -> Rule:
    count = len(problem.periods)

    def changes(step: int) -> dict[str, Any]:
        kept = (in_period(product.min_stock, t) for t in range(step, count))
        return {"min_stock": (0.0,) * step + tuple(kept)}

    def notice(step: int) -> Notice:
        message = (
            f"Freed: the min_stock of {product.id} {_first_periods(problem, step)}. From a stock "
            f"of {amount(product.opening_stock)}, it cannot be reached by then."
        )
        period = problem.periods[step - 1].id
        return Notice(code="min_stock_freed", message=message, product=product.id, period=period)

    return Rule("products", row, count, changes, notice)


def _pinned_pm(problem: Problem, row: int) -> Rule:
    pin = problem.pinned_pm[row]
    what = f"PM ({', '.join(pin.levels)})" if pin.levels else "idling" if pin.idle else "working"
    message = (
        f"Freed: the pinned {what} of {pin.machine} in {pin.period}. With it, max_age, required "
        "PM, the crew's time, the budget or the stock rules cannot all be kept."
    )
    place: dict[str, Any] = {"machine": pin.machine, "period": pin.period}
    return _removal(
        "pinned_pm", row, partial(Notice, code="pinned_pm_freed", message=message, **place)
    )


def _about(pin: PinnedLot, code: str, message: str, units: float) -> Notice:
    place: dict[str, Any] = {"product": pin.product, "machine": pin.machine, "period": pin.period}
    return Notice(code=code, message=message, amount=units, **place)


def _pinned_lot(row: int, pin: PinnedLot) -> Rule:
    def notice() -> Notice:
        lot = f"{pin.product} on {pin.machine} in {pin.period}"
        message = (
            f"Freed: the lot of {amount(pin.quantity)} {lot}. The stock rules or the PM that must "
            "be done call for another quantity."
            if pin.quantity
            else f"Freed: the ban on a lot of {lot}. The stock rules call for one."
        )
        return _about(pin, "pinned_lot_freed", message, pin.quantity)

    return _removal("pinned_lots", row, notice)


def _started_lot(row: int, pin: PinnedLot) -> Rule:
    def left(step: int) -> float:
        return pin.quantity * (_SHARES_OF_A_STARTED_LOT - step) / _SHARES_OF_A_STARTED_LOT

    def notice(step: int) -> Notice:
        rest = f"At least {amount(left(step))} are made." if left(step) else "It is not pinned."
        message = (
            f"Freed: the started lot of {amount(pin.quantity)} {pin.product} on {pin.machine}, "
            f"which cannot be made whole in {pin.period}. {rest}"
        )
        return _about(pin, "started_lot_freed", message, pin.quantity - left(step))

    def changes(step: int) -> dict[str, Any] | None:
        return {"quantity": left(step)} if left(step) else None

    return Rule("pinned_lots", row, _SHARES_OF_A_STARTED_LOT, changes, notice)

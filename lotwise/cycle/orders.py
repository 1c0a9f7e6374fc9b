"""A plan as orders for the shop, with dates, and with ids that outlast the plan."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import TypeVar

from lotwise.cycle.answers import CancelledOrder, MaintenanceOrder, Orders, ProductionOrder
from lotwise.cycle.calendar import spans, working_days
from lotwise.data.offers import crew_time_of, levels_of, offers
from lotwise.data.own_plan import OwnPattern, OwnPlan
from lotwise.data.problem import Machine, PmLevel, Problem
from lotwise.data.result import Notice

_Order = TypeVar("_Order", MaintenanceOrder, ProductionOrder)
_Timed = tuple[tuple[int, float, int], _Order]
"""An order after what it is sorted by: its period, the share of that gone by, and its machine."""

_ESCAPES = str.maketrans({"%": "%25", "/": "%2F"})
_DUST = 1e-9


def orders_of(problem: Problem, plan: OwnPlan, periods: int | None = None) -> Orders:
    """For the first `periods`, or all. The plan fits the problem."""
    book = _OrderBook(problem, periods)
    maintenance, production = book.maintenance(plan), book.production(plan)
    given: list[MaintenanceOrder | ProductionOrder] = [*maintenance, *production]
    kept, previous = {order.id for order in given}, problem.previous_plan or OwnPlan()
    earlier: list[MaintenanceOrder | ProductionOrder] = [
        *book.maintenance(previous),
        *book.production(previous),
    ]
    cancelled = [_cancelled(order) for order in earlier if order.id not in kept]
    cancelled.sort(key=lambda order: book.position[order.period])
    return Orders(
        maintenance=maintenance,
        production=production,
        cancelled=tuple(cancelled),
        warnings=tuple(book.without_working_days({order.period for order in production})),
    )


def _order_id(*parts: object) -> str:
    return "/".join(str(part).translate(_ESCAPES) for part in parts)


def _cancelled(order: MaintenanceOrder | ProductionOrder) -> CancelledOrder:
    cancelled = CancelledOrder(
        id=order.id, machine=order.machine, period=order.period, start=order.start, due=order.due
    )
    if isinstance(order, MaintenanceOrder):
        return replace(cancelled, level=order.level)
    return replace(cancelled, product=order.product)


def _in_order(timed: list[_Timed[_Order]]) -> tuple[_Order, ...]:
    return tuple(order for _, order in sorted(timed, key=lambda each: each[0]))


class _OrderBook:
    """A previous plan may name levels and routings that the problem lacks: they give no order."""

    def __init__(self, problem: Problem, periods: int | None) -> None:
        self._problem = problem
        self.position = {period.id: t for t, period in enumerate(problem.periods[:periods])}
        self._machines = {machine.id: (m, machine) for m, machine in enumerate(problem.machines)}
        self._spans, holidays = spans(problem.periods)[:periods], set(problem.holidays)
        self._days = [working_days(span, problem.working_days, holidays) for span in self._spans]

    def maintenance(self, plan: OwnPlan) -> tuple[MaintenanceOrder, ...]:
        rows = (row for row in plan.maintenance if row.period in self.position)
        return _in_order([order for row in rows for order in self._of_pattern(row)])

    def production(self, plan: OwnPlan) -> tuple[ProductionOrder, ...]:
        problem = self._problem
        routings = {(each.product, each.machine): each for each in problem.routings}
        started = {(pin.product, pin.machine) for pin in problem.pinned_lots if pin.started}
        timed = []
        for lot in plan.lots:
            t, routing = self.position.get(lot.period), routings.get((lot.product, lot.machine))
            if t is None or routing is None or not lot.quantity:
                continue
            is_set_up = t == 0 and (lot.product, lot.machine) in started
            start, due = self._dates(t, 0.0, 1.0)
            order = ProductionOrder(
                id=_order_id("LOT", lot.machine, lot.period, lot.product),
                product=lot.product,
                machine=lot.machine,
                period=lot.period,
                start=start,
                due=due,
                quantity=_without_dust(lot.quantity),
                time=_without_dust(
                    lot.quantity / routing.rate + (0.0 if is_set_up else routing.setup_time)
                ),
            )
            timed.append(((t, 0.0, self._machines[lot.machine][0]), order))
        return _in_order(timed)

    def without_working_days(self, worked: set[str]) -> Iterator[Notice]:
        for period, days in zip(self.position, self._days, strict=False):
            if period in worked and not days:
                message = (
                    f"Period {period} has lots but no working day, so its orders fall on days off. "
                    "Check working_days and holidays, or set its working_time to 0."
                )
                yield Notice(code="no_working_day", message=message, period=period)

    def _of_pattern(self, row: OwnPattern) -> Iterator[_Timed[MaintenanceOrder]]:
        t, (m, machine) = self.position[row.period], self._machines[row.machine]
        levels = levels_with_work(machine)
        time, seen = worked_time(self._problem, machine, t, row), Counter[str]()
        # A renewed machine's slots stand between its intervals, a carried one's at their starts.
        lead = machine.wear == "renewed"
        for slot, name in enumerate(row.levels):
            if not (level := levels.get(name)):
                continue
            seen[name] += 1
            begins = (slot + lead) / (len(row.levels) + lead)
            start, due = self._dates(t, begins, begins + level.duration / time if time else 1.0)
            order = MaintenanceOrder(
                id=_order_id("PM", row.machine, row.period, name, seen[name]),
                machine=row.machine,
                level=name,
                period=row.period,
                start=start,
                due=due,
                duration=level.duration,
                crew_time=crew_time_of(level),
                cost=level.cost,
            )
            yield (t, begins, m), order

    def _dates(self, t: int, begins: float, ends: float) -> tuple[date | None, date | None]:
        """Of a job between these shares of the working time, spread evenly over the days."""
        if not self._spans:
            return None, None
        days = self._days[t] or self._spans[t].days()
        first = min(int(begins * len(days) + _DUST), len(days) - 1)
        return days[first], days[max(first, math.ceil(min(ends, 1.0) * len(days) - _DUST) - 1)]


def levels_with_work(machine: Machine) -> dict[str, PmLevel]:
    """By id, without those that cost and do nothing."""
    levels = levels_of(machine)
    return {e.id: e for e in levels if e.cost or e.effect or e.duration or e.crew_time}


def worked_time(problem: Problem, machine: Machine, t: int, row: OwnPattern) -> float:
    """The machine's working time under this row: 0 if it is off."""
    times = {offer.roster: offer.working_time for offer in offers(problem, machine, t)}
    return 0.0 if row.idle else times.get(row.roster, max(times.values(), default=0.0))


def _without_dust(number: float) -> float:
    return float(f"{number:.10g}")

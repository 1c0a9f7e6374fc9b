"""The lots that could be made, one for each routing and period, as flat arrays."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lotwise.data.arrays import Flags, Floats, Ints, by_period
from lotwise.data.problem import PerPeriod, Problem

_LEAST_YIELD = 1e-9


@dataclass(frozen=True)
class Lots:
    """What is known of each lot before planning. Flat arrays, by lot number."""

    product: Ints
    period: Ints
    cell: Ints
    rate: Floats
    nonconforming_rate: Floats
    production_cost: Floats
    setup_cost: Floats  # all that making the lot at all costs
    change_cost: Floats  # the part of that which is for leaving the previous plan
    setup_time: Floats
    min_lot: Floats
    max_lot: Floats
    multiple: Floats  # 0: none
    pinned: Floats  # NaN: not pinned
    started: Flags  # its `min_lot` is what must still be made

    def spoilt(self, lot: Ints | slice, share: Floats) -> Floats:
        """The part of each lot that does not conform, with this share of time out of control."""
        return self.nonconforming_rate[lot] * share

    def good(self, lot: Ints | slice, share: Floats) -> Floats:
        """The yield of each lot, kept above 0 so that unit costs are finite."""
        return np.maximum(1 - self.spoilt(lot, share), _LEAST_YIELD)

    @cached_property
    def site(self) -> Ints:
        """The number of each lot's product and period, as in a flattened table of demand."""
        return self.product * (int(self.period.max(initial=0)) + 1) + self.period

    @cached_property
    def forced(self) -> Flags:
        return (self.pinned > 0) | (self.started & (self.min_lot > 0))

    @cached_property
    def forced_quantity(self) -> Floats:
        """What every plan makes."""
        return np.where(self.forced, self.least, 0.0)

    @cached_property
    def least(self) -> Floats:
        """The smallest quantity of a lot that is made."""
        least = np.maximum(self.min_lot, self.multiple)
        return np.where(np.isnan(self.pinned), self.on_multiple(least, np.ceil), self.pinned)

    @cached_property
    def most(self) -> Floats:
        """The largest quantity that the rules allow; 0 if they allow no lot."""
        most = self.on_multiple(self.max_lot, np.floor)
        most = np.where(most < self.least * (1 - 1e-9), 0.0, np.maximum(most, self.least))
        return np.where(np.isnan(self.pinned), most, self.pinned)

    @cached_property
    def least_time(self) -> Floats:
        """What the smallest lot takes, with its setup."""
        return self.least / self.rate + self.setup_time

    @cached_property
    def stepped(self) -> Flags:
        """The lots whose quantity is a whole number of multiples, yet to be chosen."""
        return (self.multiple > 0) & np.isnan(self.pinned)

    def on_multiple(self, quantity: Floats, rounding: np.ufunc) -> Floats:
        """Round each lot's quantity to its multiple, forgiving floating-point error."""
        step = np.where(self.multiple > 0, self.multiple, 1.0)
        steps = quantity / step
        with np.errstate(invalid="ignore"):
            steps = np.where(np.abs(steps - np.rint(steps)) < 1e-7, np.rint(steps), steps)
        return np.where(self.multiple > 0, rounding(steps) * step, quantity)


def arrange_lots(problem: Problem, periods: int) -> Lots:
    def flat(values: Iterable[PerPeriod]) -> Floats:
        return by_period(list(values), periods).ravel()

    rows = problem.routings
    product = {p.id: index for index, p in enumerate(problem.products)}
    machine = {m.id: index for index, m in enumerate(problem.machines)}
    period = np.tile(np.arange(periods), len(rows))
    pinned, started = _pinned_lots(problem)
    change_cost = np.where(_new_lots(problem), float(problem.lot_change_cost), 0.0)
    return Lots(
        product=np.repeat([product[r.product] for r in rows], periods),
        period=period,
        cell=np.repeat([machine[r.machine] for r in rows], periods) * periods + period,
        rate=flat(r.rate for r in rows),
        nonconforming_rate=flat(r.nonconforming_rate for r in rows),
        production_cost=flat(r.production_cost for r in rows),
        setup_cost=flat(r.setup_cost for r in rows) * ~started + change_cost,
        change_cost=change_cost,
        setup_time=flat(r.setup_time for r in rows) * ~started,
        min_lot=np.where(started, pinned, flat(r.min_lot or 0.0 for r in rows)),
        max_lot=flat(np.inf if r.max_lot is None else r.max_lot for r in rows),
        multiple=flat(r.lot_multiple or 0.0 for r in rows) * ~started,
        pinned=np.where(started, np.nan, pinned),
        started=started,
    )


def _pinned_lots(problem: Problem) -> tuple[Floats, Flags]:
    routing = {(r.product, r.machine): index for index, r in enumerate(problem.routings)}
    period = {p.id: index for index, p in enumerate(problem.periods)}
    pinned = np.full((len(routing), len(period)), np.nan)
    started = np.zeros(pinned.shape, dtype=bool)
    for pin in problem.pinned_lots:
        place = routing[pin.product, pin.machine], period[pin.period]
        pinned[place], started[place] = pin.quantity, pin.started
    return pinned.ravel(), started.ravel()


def _new_lots(problem: Problem) -> Flags:
    """The lots that the previous plan covers, and does not make."""
    previous, periods = problem.previous_plan, [period.id for period in problem.periods]
    if previous is None:
        return np.zeros(len(problem.routings) * len(periods), dtype=bool)
    covered = {(row.machine, row.period) for row in previous.maintenance}
    made = {(lot.product, lot.machine, lot.period) for lot in previous.lots if lot.quantity > 0}
    return np.array(
        [
            (r.machine, period) in covered and (r.product, r.machine, period) not in made
            for r in problem.routings
            for period in periods
        ]
    )

"""Pinning the plan's next periods, and freeing the pinned lots that plainly do not fit."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace

from lotwise.cycle.inputs import StartedLot
from lotwise.cycle.wording import amount
from lotwise.data.offers import offers
from lotwise.data.own_plan import OwnPlan
from lotwise.data.problem import Machine, PinnedLot, PinnedPm, Problem
from lotwise.data.result import Notice
from lotwise.formulation.catalogue import TOLERANCE
from lotwise.wear.lookup import PatternLookup


def with_started(problem: Problem, started: tuple[StartedLot, ...]) -> Problem:
    first = problem.periods[0].id
    pins = [
        PinnedLot(
            product=lot.product,
            machine=lot.machine,
            period=first,
            quantity=lot.quantity,
            started=True,
        )
        for lot in started
        if lot.quantity
    ]
    return replace(problem, pinned_lots=_first_of_each((*pins, *problem.pinned_lots)))


def frozen(problem: Problem, plan: OwnPlan, periods: int) -> Problem:
    """Pins that are there stay. A pin of 0 keeps out each lot that the plan does not have."""
    position = {period.id: t for t, period in enumerate(problem.periods[:periods])}
    machines = {machine.id: machine for machine in problem.machines}
    rows = [row for row in plan.maintenance if row.period in position]
    pins = {(pin.machine, pin.period): pin for pin in problem.pinned_pm}
    for row in rows:
        machine = machines[row.machine]
        if machine.wear == "carried" or offers(problem, machine, position[row.period]):
            pin = pins.setdefault((row.machine, row.period), PinnedPm(**vars(row)))
            if pin.roster is None and not pin.idle:
                pins[row.machine, row.period] = replace(pin, roster=row.roster)
    worked = {(row.machine, row.period) for row in rows if not row.idle}
    lots = [PinnedLot(**vars(lot)) for lot in plan.lots if lot.period in position]
    lots += [
        PinnedLot(product=routing.product, machine=routing.machine, period=period, quantity=0.0)
        for period in position
        for routing in problem.routings
        if (routing.machine, period) in worked
    ]
    pinned_lots = _first_of_each((*problem.pinned_lots, *lots))
    return replace(problem, pinned_pm=tuple(pins.values()), pinned_lots=pinned_lots)


def _first_of_each(pins: tuple[PinnedLot, ...]) -> tuple[PinnedLot, ...]:
    found: dict[tuple[str, str, str], PinnedLot] = {}
    for pin in pins:
        found.setdefault((pin.product, pin.machine, pin.period), pin)
    return tuple(found.values())


def without_overloads(
    problem: Problem, spared: Collection[str | None] = ()
) -> tuple[Problem, list[Notice]]:
    """An older machine has less time. Its longest lot is freed, as that has to change the least.

    This is the usual trouble with a full plan, and takes no solver to find. The machines in
    `spared` keep their lots.
    """
    routings = {(routing.product, routing.machine): routing for routing in problem.routings}
    loads: dict[tuple[str, str], dict[PinnedLot, float]] = defaultdict(dict)
    for pin in problem.pinned_lots:
        routing = routings[pin.product, pin.machine]
        if pin.quantity:
            setup = 0.0 if pin.started else routing.setup_time
            loads[pin.machine, pin.period][pin] = pin.quantity / routing.rate + setup
    freed: dict[PinnedLot, Notice] = {}
    pins = {(pin.machine, pin.period): pin for pin in problem.pinned_pm}
    for machine in (each for each in problem.machines if each.id not in spared):
        for period, available in _time_under_pins(problem, machine, pins):
            load = loads[machine.id, period]
            over = sum(load.values()) - available
            for pin in sorted(load, key=load.__getitem__, reverse=True):
                if over > 0 and not pin.started:
                    freed[pin] = _overload(pin, over)
                    over -= load[pin]
    kept = tuple(pin for pin in problem.pinned_lots if pin not in freed)
    return replace(problem, pinned_lots=kept), list(freed.values())


def _time_under_pins(
    problem: Problem, machine: Machine, pins: dict[tuple[str, str], PinnedPm]
) -> Iterator[tuple[str, float]]:
    """For the first periods, as long as the pins leave no choice."""
    lookup, age = PatternLookup(problem), machine.opening_age
    for t, period in enumerate(problem.periods):
        if (pin := pins.get((machine.id, period.id))) is None:
            return
        ways = () if pin.idle else offers(problem, machine, t)
        times = [way.working_time for way in ways if pin.roster in (None, way.roster)]
        if len(times) > 1:
            return
        pattern = lookup(machine, sum(times), pin.levels, age)
        age = pattern.closing_age
        yield period.id, pattern.available_time + TOLERANCE * sum(times)


def _overload(pin: PinnedLot, over: float) -> Notice:
    message = (
        f"Freed: the lot of {amount(pin.quantity)} {pin.product} on {pin.machine} in {pin.period}. "
        f"The pinned lots there take a time of {amount(over)} more than the machine has."
    )
    return Notice(
        code="pinned_lot_freed",
        message=message,
        product=pin.product,
        machine=pin.machine,
        period=pin.period,
        amount=pin.quantity,
    )

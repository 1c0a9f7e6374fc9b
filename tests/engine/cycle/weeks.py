"""One press for four weeks, and a plan for it that is written out."""

from dataclasses import replace
from datetime import date, timedelta

from lotwise import (
    Machine,
    OwnLot,
    OwnPattern,
    OwnPlan,
    Period,
    PmLevel,
    Problem,
    Product,
    Routing,
    Weibull,
)

WEEKS = ("W1", "W2", "W3", "W4")
MONDAY = date(2027, 4, 5)
PRESS = Machine(
    id="press",
    wear="carried",
    opening_age=200.0,
    working_time=80.0,
    failure=Weibull(shape=2, scale=400),
    repair_cost=500.0,
    repair_time=5.0,
    pm_levels=(
        PmLevel(id="service", cost=300.0, effect=0.5, duration=4.0),
        PmLevel(id="overhaul", cost=1000.0, effect=1.0, duration=20.0),
    ),
)


def plant(press=None, lid=None, crew=(None,) * 4, dated=False, **fields):
    periods = (
        Period(id=week, length=168.0, crew_time=time, start=MONDAY + timedelta(7 * t))
        for t, (week, time) in enumerate(zip(WEEKS, crew, strict=True))
    )
    lids = Product(id="lid", demand=(300.0, 400.0, 400.0, 400.0), price=10.0, shortage_cost=2.0)
    return Problem(
        periods=tuple(each if dated else replace(each, start=None) for each in periods),
        products=(replace(lids, **lid or {}), Product(id="cup", demand=100.0, price=8.0)),
        machines=(replace(PRESS, **press or {}),),
        routings=tuple(
            Routing(product=name, machine="press", rate=10.0, setup_time=1.0, setup_cost=50.0)
            for name in ("lid", "cup")
        ),
        **fields,
    )


def plan(levels="none none none none", lid=(500, 400, 400, 400), cup=(100, 100, 100, 100)):
    rows = [
        OwnPattern(machine="press", period=week, levels=tuple(slots.split("+")))
        for week, slots in zip(WEEKS, levels.split(), strict=True)
    ]
    lots = [
        OwnLot(product=name, machine="press", period=week, quantity=float(quantity))
        for name, quantities in (("lid", lid), ("cup", cup))
        for week, quantity in zip(WEEKS, quantities, strict=True)
        if quantity
    ]
    return OwnPlan(maintenance=tuple(rows), lots=tuple(lots))

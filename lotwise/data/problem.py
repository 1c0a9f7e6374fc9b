"""A planning problem as plain, immutable objects. `docs/fields.md` describes every field."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

from lotwise.data.distributions import Distribution
from lotwise.data.own_plan import OwnPlan

PerPeriod = float | tuple[float, ...]
"""One number for all periods, or one for each."""

Accounting = Literal["exact", "published"]
Method = Literal["search", "enumerate"]
Shortage = Literal["backorder", "lost", "forbidden"]
Wear = Literal["renewed", "carried"]
Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]

NO_PM = "none"
"""The level that every carried machine has."""


def in_period(value: PerPeriod, period: int) -> float:
    """The value that holds in the period at this position."""
    return value if isinstance(value, int | float) else value[period]


@dataclass(frozen=True, kw_only=True)
class Period:
    id: str
    length: float = 1.0
    crew_time: float | None = None
    start: date | None = None
    end: date | None = None


@dataclass(frozen=True, kw_only=True)
class Product:
    id: str
    demand: PerPeriod
    price: PerPeriod
    nonconforming_price: PerPeriod = 0.0
    holding_cost: PerPeriod = 0.0
    shortage: Shortage = "backorder"
    shortage_cost: PerPeriod = 0.0
    opening_stock: float = 0.0
    opening_backlog: float = 0.0
    min_stock: PerPeriod = 0.0
    min_stock_cost: PerPeriod | None = None


@dataclass(frozen=True, kw_only=True)
class PmLevel:
    id: str
    cost: float = 0.0
    effect: float | None = None
    duration: float = 0.0
    crew_time: float | None = None


@dataclass(frozen=True, kw_only=True)
class Roster:
    id: str
    working_time: PerPeriod
    cost: PerPeriod = 0.0


@dataclass(frozen=True, kw_only=True)
class Machine:
    id: str
    working_time: PerPeriod | None = None
    shift: Distribution | None = None
    failure: Distribution | None = None
    pm_levels: tuple[PmLevel, ...] = ()
    pm_slots: int | tuple[int, ...] = 0
    pm_imperfectness: float = 1.0
    inspection_cost: float = 0.0
    repair_cost: float = 0.0
    repair_time: float = 0.0
    restoration_cost: float = 0.0
    restoration_cost_per_time: float = 0.0
    may_idle: bool = False
    rosters: tuple[Roster, ...] | None = None
    wear: Wear = "renewed"
    opening_age: float | None = None
    max_age: PerPeriod | None = None
    inspection_interval: float | None = None
    correction_cost: float | None = None
    correction_time: float | None = None

    @property
    def slot_counts(self) -> tuple[int, ...]:
        """The allowed numbers of slots in a period, in rising order."""
        if self.wear == "carried" and self.pm_slots == 0:
            return (1,)
        counts = (self.pm_slots,) if isinstance(self.pm_slots, int) else self.pm_slots
        return tuple(sorted(set(counts)))

    @property
    def effects(self) -> tuple[float, ...]:
        """Each level's effect: as given, or else its cost over the highest cost."""
        highest = max((level.cost for level in self.pm_levels), default=0.0)
        return tuple(
            level.effect if level.effect is not None else (level.cost / highest if highest else 0.0)
            for level in self.pm_levels
        )


@dataclass(frozen=True, kw_only=True)
class Routing:
    product: str
    machine: str
    rate: float
    nonconforming_rate: float = 0.0
    production_cost: PerPeriod = 0.0
    setup_cost: PerPeriod = 0.0
    setup_time: float = 0.0
    min_lot: float | None = None
    max_lot: float | None = None
    lot_multiple: float | None = None


@dataclass(frozen=True, kw_only=True)
class PinnedPm:
    machine: str
    period: str
    levels: tuple[str, ...] = ()
    roster: str | None = None
    idle: bool = False


@dataclass(frozen=True, kw_only=True)
class RequiredPm:
    machine: str
    any_of: tuple[str, ...]
    earliest: str | None = None
    latest: str | None = None


@dataclass(frozen=True, kw_only=True)
class PinnedLot:
    product: str
    machine: str
    period: str
    quantity: float
    started: bool = False


@dataclass(frozen=True, kw_only=True)
class Options:
    time_limit: float = 60.0
    gap: float = 1e-4
    method: Method = "search"
    seed: int = 0


@dataclass(frozen=True, kw_only=True)
class Problem:
    periods: tuple[Period, ...]
    products: tuple[Product, ...]
    machines: tuple[Machine, ...]
    routings: tuple[Routing, ...]
    version: int = 1
    name: str | None = None
    time_unit: str | None = None
    currency: str | None = None
    metadata: Mapping[str, Any] | None = None
    accounting: Accounting = "exact"
    capacity_confidence: float | None = None
    pm_budget: float | None = None
    pinned_pm: tuple[PinnedPm, ...] = ()
    pinned_lots: tuple[PinnedLot, ...] = ()
    required_pm: tuple[RequiredPm, ...] = ()
    previous_plan: OwnPlan | None = None
    pm_change_cost: float = 0.0
    lot_change_cost: float = 0.0
    working_days: tuple[Weekday, ...] = ("monday", "tuesday", "wednesday", "thursday", "friday")
    holidays: tuple[date, ...] = ()
    options: Options = Options()

    def working_times(self, machine: Machine) -> tuple[float, ...]:
        """The machine's working time in each period, on its longest roster; 0 is a shutdown."""
        if machine.rosters:
            return tuple(
                max(in_period(roster.working_time, t) for roster in machine.rosters)
                for t in range(len(self.periods))
            )
        if machine.working_time is None:
            return tuple(period.length for period in self.periods)
        return tuple(in_period(machine.working_time, t) for t in range(len(self.periods)))

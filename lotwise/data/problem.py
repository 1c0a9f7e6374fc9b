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
    """One step of the plan, such as a week. Periods follow each other in the order given.

    Attributes:
        id: Unique among the periods.
        length: How long it is, in the problem's unit of time; above 0. It is a machine's working
            time unless that says otherwise.
        crew_time: The most time that the maintenance crew has for planned PM, over all machines.
            Repairs do not count. `None` is no limit.
        start: Its first day.
        end: Its last day.
    """

    id: str
    length: float = 1.0
    crew_time: float | None = None
    start: date | None = None
    end: date | None = None


@dataclass(frozen=True, kw_only=True)
class Product:
    """Something that is sold. Amounts are in its own units, and money is per unit.

    Each field of the type `PerPeriod` takes one number for all periods, or a sequence with one for
    each.

    Attributes:
        id: Unique among the products.
        demand: Units that customers want in a period. Only conforming units count.
        price: What a conforming unit earns in the period in which it is sold.
        nonconforming_price: What a nonconforming unit earns, in any amount. Negative for a cost of
            disposal.
        holding_cost: For each unit, conforming or not, in stock when a period ends.
        shortage: Unmet demand stays owed (`"backorder"`), is gone (`"lost"`), or may not occur
            (`"forbidden"`).
        shortage_cost: For each unit owed when a period ends, or lost during it.
        opening_stock: Conforming units in stock before the first period.
        opening_backlog: Units owed before the first period.
        min_stock: Conforming stock that must be there when a period ends, even while demand is
            owed.
        min_stock_cost: If given, even as 0, `min_stock` is a target and not a rule: each unit below
            it when a period ends costs this.
    """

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
    """One kind of preventive maintenance (PM), such as a service or an overhaul.

    Attributes:
        id: Unique within its machine. A carried machine always has the level `"none"` too, which
            does nothing.
        cost: For one PM.
        effect: From 0 to 1: the share of the machine's virtual age that it takes off. A carried
            machine must give it, unless the level is free. On a renewed one, `None` is the level's
            cost over the highest cost.
        duration: The working time that one PM takes from production.
        crew_time: The maintenance crew's time for one PM; `None` is its duration. Weekend work has
            crew time and no duration.
    """

    id: str
    cost: float = 0.0
    effect: float | None = None
    duration: float = 0.0
    crew_time: float | None = None


@dataclass(frozen=True, kw_only=True)
class Roster:
    """One way to work a period, such as two shifts, or two shifts and Saturday.

    Attributes:
        id: Unique within its machine.
        working_time: The time that the machine works on it. Where that is 0, it is not on offer.
        cost: For each period in which it is worked.
    """

    id: str
    working_time: PerPeriod
    cost: PerPeriod = 0.0


@dataclass(frozen=True, kw_only=True)
class Machine:
    """A machine: when it works, how it wears, and what its upkeep costs.

    Its virtual age grows with working time, and PM takes a share of it off. The older it is, the
    more often it shifts (goes out of control, and makes nonconforming units) and breaks down. A
    period has evenly spaced slots for PM, and a level for each slot is a pattern.

    A carried machine keeps its age from period to period. Its slots stand at the start of each
    interval, and a shift that an inspection finds is corrected. A renewed machine starts each
    period as new. Its slots stand between the intervals, and it stops for the period once a shift
    is found.

    Attributes:
        id: Unique among the machines.
        working_time: The time that it works in a period; 0 is a shutdown. `None` is the period's
            length, or as its rosters say.
        shift: The distribution of the age at which it goes out of control. `None` is never.
        failure: The distribution whose hazard is its rate of breakdowns. `None` is never.
        pm_levels: The kinds of PM that a slot can take. A renewed machine with slots needs at least
            one.
        pm_slots: The slots in a period, or several counts that each period may choose from. A
            carried machine has at least one, so there the default of 0 stands for 1.
        pm_imperfectness: Above 0, up to 1. Each further PM in a period has this share of the effect
            of the one before.
        inspection_cost: For each inspection.
        repair_cost: For each breakdown. A repair leaves the age as it was.
        repair_time: The working time that each breakdown takes.
        restoration_cost: Renewed only. For each period worked: the overhaul that makes it as new.
        restoration_cost_per_time: For each unit of time run out of control.
        may_idle: Whether the plan may leave it off for a period, in which it neither makes anything
            nor ages. A carried machine can have one PM meanwhile.
        rosters: The ways to work a period, in place of `working_time`. Each worked period takes
            one; with none on offer, it is a shutdown.
        wear: `"renewed"` or `"carried"`.
        opening_age: Carried only. Its virtual age before the first period, in working time. `None`
            is 0.
        max_age: Carried only. The highest age that it may reach in a period. `None` is no limit.
        inspection_interval: Carried only. The most working time between two inspections; above 0.
            `None` is one inspection for each slot.
        correction_cost: Carried only. For each shift that an inspection finds. `None` is 0.
        correction_time: Carried only. The working time that each correction takes. `None` is 0.

    Examples:
        >>> from lotwise import Weibull
        >>> press = Machine(
        ...     id="press",
        ...     wear="carried",
        ...     opening_age=420,
        ...     failure=Weibull(shape=2.4, scale=600),
        ...     pm_levels=(PmLevel(id="service", cost=900, effect=0.7, duration=4),),
        ... )
        >>> press.slot_counts
        (1,)
    """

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
    """That one machine can make one product, and at what cost. Each pair has at most one.

    Attributes:
        product: The id of the product.
        machine: The id of the machine.
        rate: Units made in one unit of time; above 0.
        nonconforming_rate: From 0 to 1: the share of bad units while the machine is out of control.
        production_cost: For each unit made.
        setup_cost: For each lot.
        setup_time: The working time that each lot's setup takes.
        min_lot: The smallest lot, if one is made. `None` is no rule.
        max_lot: The largest lot; above 0. `None` is no rule.
        lot_multiple: Every lot is a multiple of this; 1 means whole units. `None` is no rule.
    """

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
    """What one machine must do in one period.

    In a shutdown a carried machine's pin holds, and a renewed one's is ignored.

    Attributes:
        machine: The id of the machine.
        period: The id of the period.
        levels: The id of a PM level for each slot. Idle or shut down, a carried machine has one
            slot; an idle renewed machine has none.
        roster: The id of the roster to work. `None` leaves it to the plan.
        idle: Whether the machine is left off. It must have `may_idle`, or be shut down.
    """

    machine: str
    period: str
    levels: tuple[str, ...] = ()
    roster: str | None = None
    idle: bool = False


@dataclass(frozen=True, kw_only=True)
class RequiredPm:
    """A PM that is due: at least one slot in a window of periods has one of these levels.

    A slot of an idle machine counts, and one PM may serve several of these.

    Attributes:
        machine: The id of the machine.
        any_of: The ids of the PM levels that will do; at least one, and not a carried machine's
            `"none"`.
        earliest: The id of the window's first period. `None` is the first of all.
        latest: The id of its last period, which counts too. `None` is the last of all.
    """

    machine: str
    any_of: tuple[str, ...]
    earliest: str | None = None
    latest: str | None = None


@dataclass(frozen=True, kw_only=True)
class PinnedLot:
    """A lot that the plan must keep. Its product and machine need a routing.

    Attributes:
        product: The id of the product.
        machine: The id of the machine.
        period: The id of the period.
        quantity: Exactly this many units are made; 0 forbids the lot.
        started: Whether it is on the machine as the first period starts. Then it has no setup,
            `min_lot` or `lot_multiple`, and `quantity` is only the least. A machine has at most
            one.
    """

    product: str
    machine: str
    period: str
    quantity: float
    started: bool = False


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to solve a problem.

    Attributes:
        time_limit: Seconds after which the best plan so far is given. More than a day counts as a
            day.
        gap: Stop once the plan is proven within this share of the best; 0.01 is 1%. 0 is as exact
            as the solver, about 1e-7.
        method: `"search"` the PM plans with bounds, or `"enumerate"` them all with one MIP for
            each, as a slow cross-check.
        seed: Seeds the search's random choices; a whole number, 0 or more.
    """

    time_limit: float = 60.0
    gap: float = 1e-4
    method: Method = "search"
    seed: int = 0


@dataclass(frozen=True, kw_only=True)
class Problem:
    """What to plan: a plant, its demand and its rules.

    All times are in one unit and all money in one currency; nothing is converted. Numbers are
    finite, and not negative unless a field says so. Building a problem checks nothing: `solve`
    checks it as a file is checked, and takes lists and NumPy's numbers for tuples and floats.

    Attributes:
        periods: The periods, in their order; at least one.
        products: What is sold; at least one.
        machines: What makes it; at least one.
        routings: Which machine can make which product; at least one.
        version: The version of the format, which is 1.
        name: A label, repeated in the result.
        time_unit: A label for the unit of time, repeated in the result.
        currency: A label for the currency, repeated in the result.
        metadata: The caller's own, returned in the result untouched.
        accounting: How a renewed machine's time out of control and breakdowns are counted:
            `"exact"`, or as `"published"` in the paper that the model comes from.
        capacity_confidence: Above 0, up to 1. Each machine must finish each period's lots with at
            least this probability. With `None`, the plan fills the expected time.
        pm_budget: The most expected PM spend, over all machines and periods. `None` is no limit.
        pinned_pm: PM, rosters and idle periods that the plan must keep.
        pinned_lots: Lots that the plan must keep.
        required_pm: PM that is due.
        previous_plan: The plan to stay close to; a `Result` will do. It covers each machine and
            period for which it has a maintenance row. Rows that name a period, machine or product
            that the problem lacks are skipped.
        pm_change_cost: For each covered machine and period whose levels differ from the previous
            plan's.
        lot_change_cost: For each lot in a covered machine and period where the previous plan had no
            lot of that product.
        working_days: The days of the week on which orders may fall. Capacity does not depend on
            them.
        holidays: Dates on which no order falls.
        options: How to solve it.

    Examples:
        >>> press = Machine(id="press", working_time=(80, 64))
        >>> problem = Problem(
        ...     periods=(Period(id="W1"), Period(id="W2")),
        ...     products=(Product(id="lid", demand=(4000, 6000), price=0.9),),
        ...     machines=(press,),
        ...     routings=(Routing(product="lid", machine="press", rate=300, setup_cost=160),),
        ... )
        >>> problem.working_times(press)
        (80, 64)
    """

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

"""What a planner brings to the next week: what really happened, and the periods to add."""

import datetime
from dataclasses import dataclass

from lotwise.data.problem import PerPeriod


@dataclass(frozen=True, kw_only=True)
class Demand:
    """Units that customers want. Lines of one product in one period add up.

    Attributes:
        product: The id of the product.
        quantity: How many units.
        period: The id of the period. Give this or `date`.
        date: The day on which they are due, if the periods have dates.
    """

    product: str
    quantity: float
    period: str | None = None
    date: datetime.date | None = None


@dataclass(frozen=True, kw_only=True)
class ActualStock:
    """A product as it stands now. What is `None` is as the plan expected.

    Attributes:
        id: The id of the product.
        stock: Conforming units on hand.
        backlog: Units owed.
    """

    id: str
    stock: float | None = None
    backlog: float | None = None


@dataclass(frozen=True, kw_only=True)
class ActualAge:
    """A carried machine as it stands now.

    Attributes:
        id: The id of the machine.
        age: Its virtual age, in working time. `None` is what the PM that was done leaves.
    """

    id: str
    age: float | None = None


@dataclass(frozen=True, kw_only=True)
class ActualPm:
    """The PM that one machine really had in one of the periods that are over.

    Attributes:
        machine: The id of the machine.
        period: The id of the period.
        levels: The id of each PM that was done, in order. Empty if there was none.
    """

    machine: str
    period: str
    levels: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class StartedLot:
    """The lot that is on a machine now, and needs no further setup.

    Attributes:
        product: The id of the product.
        machine: The id of the machine.
        quantity: The units that are still to be made, at the least.
    """

    product: str
    machine: str
    quantity: float


@dataclass(frozen=True, kw_only=True)
class Actuals:
    """What really happened. Whatever it does not name went as planned.

    Attributes:
        products: Stock and backlog.
        machines: Carried machines' ages.
        maintenance: The PM that was done.
        started: The lots that are under way; at most one for each machine.
        demand: Replaces the forecast for the products and periods that it names. Lines dated before
            the first period that is left are the backlog, unless `products` gives that.
    """

    products: tuple[ActualStock, ...] = ()
    machines: tuple[ActualAge, ...] = ()
    maintenance: tuple[ActualPm, ...] = ()
    started: tuple[StartedLot, ...] = ()
    demand: tuple[Demand, ...] = ()


@dataclass(frozen=True, kw_only=True)
class NewPeriod:
    """A period to add. A `Period` will do.

    Attributes:
        id: Unlike any that the problem has.
        length: `None` is the problem's most usual.
        crew_time: `None` is the problem's most usual.
        start: Its first day. `None` is the day after the period before it, if that has dates.
        end: Its last day.
    """

    id: str
    length: float | None = None
    crew_time: float | None = None
    start: datetime.date | None = None
    end: datetime.date | None = None


@dataclass(frozen=True, kw_only=True)
class NewValue:
    """What a field that varies by period, such as a price, is in the periods that are added.

    Attributes:
        field: Its name: `price`, `working_time`, `setup_cost` and so on.
        value: One number for all new periods, or one for each.
        product: The id of the product. With `machine`, it names a routing.
        machine: The id of the machine.
        roster: The id of one of that machine's rosters.
    """

    field: str
    value: PerPeriod
    product: str | None = None
    machine: str | None = None
    roster: str | None = None


@dataclass(frozen=True, kw_only=True)
class Appendix:
    """Periods to add at a problem's end.

    Attributes:
        periods: In their order; at least one.
        demand: Their demand. Where there is none, it is 0, unless the product has one number for
            all periods.
        values: Their other values. Without one, a price, cost or `min_stock` stays at its last
            value, and a working time is the most usual.
    """

    periods: tuple[NewPeriod, ...]
    demand: tuple[Demand, ...] = ()
    values: tuple[NewValue, ...] = ()

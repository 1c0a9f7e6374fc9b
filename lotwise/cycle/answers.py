"""Orders, next week's problem and the differences between two plans, as plain objects."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from lotwise.data.problem import Problem
from lotwise.data.result import Notice

Change = Literal["added", "dropped", "moved", "resized", "changed"]


@dataclass(frozen=True, kw_only=True)
class MaintenanceOrder:
    """One PM.

    Attributes:
        id: The same in every plan that has this level on this machine in this period.
        machine: The id of the machine.
        level: The id of the PM level.
        period: The id of the period.
        start: The working day on which its slot falls. `None` if the periods have no dates.
        due: The working day on which it ends. While the machine is off, the period's last.
        duration: The working time that it takes from production.
        crew_time: The maintenance crew's time for it.
        cost: What it costs.
    """

    id: str
    machine: str
    level: str
    period: str
    start: date | None
    due: date | None
    duration: float
    crew_time: float
    cost: float


@dataclass(frozen=True, kw_only=True)
class ProductionOrder:
    """One lot. The order of the lots within a period is left to the shop.

    Attributes:
        id: The same in every plan that makes this product on this machine in this period.
        product: The id of the product.
        machine: The id of the machine.
        period: The id of the period.
        start: The period's first working day. `None` if the periods have no dates.
        due: The period's last working day.
        quantity: Units to make.
        time: The machine's time for it, with its setup.
    """

    id: str
    product: str
    machine: str
    period: str
    start: date | None
    due: date | None
    quantity: float
    time: float


@dataclass(frozen=True, kw_only=True)
class CancelledOrder:
    """An order of the problem's `previous_plan` that this plan has dropped or moved.

    Attributes:
        id: The id that it had.
        machine: The id of the machine.
        level: The id of the PM level, if it was a PM.
        product: The id of the product, if it was a lot.
        period: The id of the period.
        start: As it was.
        due: As it was.
    """

    id: str
    machine: str
    level: str | None = None
    product: str | None = None
    period: str
    start: date | None
    due: date | None


@dataclass(frozen=True, kw_only=True)
class Orders:
    """What a plan asks of the shop, in order of time.

    Attributes:
        maintenance: Every PM, but for levels that cost nothing and do nothing.
        production: Every lot.
        cancelled: The previous plan's orders that are to be withdrawn.
        warnings: The rules that the plan breaks, and periods that have no working day.
    """

    maintenance: tuple[MaintenanceOrder, ...]
    production: tuple[ProductionOrder, ...]
    cancelled: tuple[CancelledOrder, ...] = ()
    warnings: tuple[Notice, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Advance:
    """The next problem.

    Attributes:
        problem: Ready to be solved.
        warnings: What was missed, what was assumed, and each pin or rule that had to give way.
    """

    problem: Problem
    warnings: tuple[Notice, ...] = ()


@dataclass(frozen=True, kw_only=True)
class PmSide:
    """What one of two plans has a machine do.

    Attributes:
        period: The id of the period.
        levels: The PM level of each slot.
        roster: The id of the roster worked, if any.
        idle: Whether the machine is off.
    """

    period: str
    levels: tuple[str, ...]
    roster: str | None
    idle: bool


@dataclass(frozen=True, kw_only=True)
class LotSide:
    """A lot as one of two plans has it.

    Attributes:
        machine: The id of the machine.
        period: The id of the period.
        quantity: Units to make.
    """

    machine: str
    period: str
    quantity: float


@dataclass(frozen=True, kw_only=True)
class PmChange:
    """One difference in a machine's PM, roster or idling.

    Attributes:
        change: `"added"`, `"dropped"`, `"moved"` to another period, or `"changed"` within one.
        machine: The id of the machine.
        period: The id of the period in the new plan, or in the old one if it is dropped.
        level: The id of the PM level that it is about, if it is about one.
        old: `None` if it is added.
        new: `None` if it is dropped.
        text: The same as a sentence.
    """

    change: Change
    machine: str
    period: str
    level: str | None
    old: PmSide | None
    new: PmSide | None
    text: str


@dataclass(frozen=True, kw_only=True)
class LotChange:
    """One difference in a product's lots.

    Attributes:
        change: `"added"`, `"dropped"`, `"moved"` to another period or machine, or `"resized"`.
        product: The id of the product.
        machine: The id of the machine in the new plan, or in the old one if it is dropped.
        period: The id of the period, likewise.
        old: `None` if it is added.
        new: `None` if it is dropped.
        text: The same as a sentence.
    """

    change: Change
    product: str
    machine: str
    period: str
    old: LotSide | None
    new: LotSide | None
    text: str


@dataclass(frozen=True, kw_only=True)
class Profits:
    """The expected profits of two plans, each over its own periods.

    Attributes:
        old: `None` if that plan is not a result.
        new: Likewise.
    """

    old: float | None
    new: float | None


@dataclass(frozen=True, kw_only=True)
class Differences:
    """What changed between two plans, in order of time.

    Attributes:
        maintenance: In PM, rosters and idling.
        lots: In the lots.
        profit: What each plan expects to earn.
        behind: The periods that are over when the later plan starts. They are not compared.
        appended: The periods that only the new plan has. All their orders count as added.
    """

    maintenance: tuple[PmChange, ...]
    lots: tuple[LotChange, ...]
    profit: Profits
    behind: tuple[str, ...] = ()
    appended: tuple[str, ...] = ()

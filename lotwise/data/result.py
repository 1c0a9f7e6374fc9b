"""The answer to a problem, as plain objects. `docs/fields.md` describes every field."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

Status = Literal["optimal", "feasible", "infeasible", "no_solution"]
StoppedBy = Literal["proof", "time_limit", "cancel", "failure"]


@dataclass(frozen=True, kw_only=True)
class Breakdown:
    """The terms of the expected profit, over the whole plan, in money. Costs are positive.

    Attributes:
        revenue: From conforming units sold.
        nonconforming_revenue: From nonconforming units; negative if their disposal costs money.
        production: The cost of the units made.
        setup: The cost of the lots' setups.
        holding: The cost of stock.
        shortage: The cost of demand owed or lost, and of stock below its target.
        pm: The cost of preventive maintenance.
        inspection: The cost of inspections.
        repair: The cost of breakdowns.
        restoration: The cost of renewed machines' overhauls, of carried machines' corrections, and
            of time out of control.
        roster: The cost of the rosters worked.
        changes: The cost of departing from the previous plan.
    """

    revenue: float
    nonconforming_revenue: float
    production: float
    setup: float
    holding: float
    shortage: float
    pm: float
    inspection: float
    repair: float
    restoration: float
    roster: float = 0.0
    changes: float = 0.0

    @property
    def profit(self) -> float:
        """The two revenues less the ten costs."""
        making = self.production + self.setup + self.holding + self.shortage
        upkeep = self.pm + self.inspection + self.repair + self.restoration
        income = self.revenue + self.nonconforming_revenue
        return income - making - upkeep - self.roster - self.changes


@dataclass(frozen=True, kw_only=True)
class Maintenance:
    """What one machine does in one period. Times and ages are in the problem's unit of time.

    Attributes:
        machine: The id of the machine.
        period: The id of the period.
        levels: The PM level of each slot. Idle, a carried machine has one, and a renewed machine
            none.
        idle: Whether the machine is off or shut down.
        times: When each slot falls, from the start of the working time.
        available_time: The time that the plan may fill with lots and setups.
        out_of_control_share: The expected share of running time spent out of control.
        expected_failures: The expected number of breakdowns.
        shift_probability: The probability that it goes out of control at least once.
        completion_probability: The probability that there is time for the lots and their setups; 1
            with no lots.
        roster: The id of the roster worked. `None` if the machine has none, or is idle.
        working_time: The time that it works; 0 if idle. `None` only if read from a file that lacks
            it.
        crew_time: The maintenance crew's time for the planned PM. `None` likewise.
        opening_age: Its virtual age before the first slot. `None` for a renewed machine.
        closing_age: Its virtual age when the period ends. `None` for a renewed machine.
        expected_shifts: The expected number of shifts. `None` for a renewed machine.
    """

    machine: str
    period: str
    levels: tuple[str, ...]
    idle: bool
    times: tuple[float, ...]
    available_time: float
    out_of_control_share: float
    expected_failures: float
    shift_probability: float
    completion_probability: float
    roster: str | None = None
    working_time: float | None = None
    crew_time: float | None = None
    opening_age: float | None = None
    closing_age: float | None = None
    expected_shifts: float | None = None


@dataclass(frozen=True, kw_only=True)
class Lot:
    """What one machine makes of one product in one period, with one setup.

    Attributes:
        product: The id of the product.
        machine: The id of the machine.
        period: The id of the period.
        quantity: Units to make; above 0.
        conforming: How many of them are expected to be good.
        nonconforming: How many are expected to be bad: `quantity` × the routing's
            `nonconforming_rate` × the period's `out_of_control_share`.
    """

    product: str
    machine: str
    period: str
    quantity: float
    conforming: float
    nonconforming: float


@dataclass(frozen=True, kw_only=True)
class Sale:
    """One product's sales in one period, and its stock and backlog at the period's end.

    Attributes:
        product: The id of the product.
        period: The id of the period.
        sold: Conforming units sold.
        sold_nonconforming: Nonconforming units sold or disposed of.
        stock: Conforming units in stock.
        nonconforming_stock: Nonconforming units in stock.
        backlog: Units owed.
        lost: Units of demand lost during the period.
    """

    product: str
    period: str
    sold: float
    sold_nonconforming: float
    stock: float
    nonconforming_stock: float
    backlog: float
    lost: float


@dataclass(frozen=True, kw_only=True)
class Notice:
    """A warning, or a reason why there is no plan, with the places that it concerns.

    Attributes:
        code: A stable name for this kind of notice. New ones may be added.
        message: What it is about and what to change, for a planner. Its wording may change.
        product: The id of the product that it concerns, if any.
        machine: The id of the machine that it concerns, if any.
        period: The id of the period that it concerns, if any.
        amount: By how much, in the unit of what it is about, where that applies.
    """

    code: str
    message: str
    product: str | None = None
    machine: str | None = None
    period: str | None = None
    amount: float | None = None


@dataclass(frozen=True, kw_only=True)
class Progress:
    """How far a solve has come.

    Attributes:
        chunks_done: The pieces of the search that have been evaluated.
        chunks_total: Those made so far. It grows as the search goes on, so it does not tell the
            time left.
        profit: Of the best plan so far; `None` before the first.
        bound: No plan earns more; `None` until one is known.
        gap: As in `Result`.
    """

    chunks_done: int = 0
    chunks_total: int = 0
    profit: float | None = None
    bound: float | None = None
    gap: float | None = None


@dataclass(frozen=True, kw_only=True)
class Result:
    """The answer to a problem: a plan with a bound on the best, or the reasons why there is none.

    Attributes:
        status: `"optimal"`: proven within `options.gap`. `"feasible"`: a plan, but not proven so.
            `"infeasible"`: the rules cannot all hold. `"no_solution"`: no plan was found in time.
        stopped_by: `"proof"`, `"time_limit"`, `"cancel"`, or `"failure"` if part of the search was
            given up. `None` for an interim plan.
        profit: The expected profit, recomputed from the plan's decisions. `None` without a plan.
        bound: No plan earns more. `None` if no bound is known.
        gap: (`bound` − `profit`) / base. The base is the size of the profit, but at least a
            thousandth of the summed sizes of its terms.
        breakdown: The terms of the profit. `None` without a plan.
        maintenance: A row for every machine and period.
        lots: Every lot that is made.
        sales: A row for every product and period.
        reasons: Why an infeasible problem has no plan, and what to change.
        warnings: What is legal but risky, or probably not meant.
        stats: `seconds` of solving, `chunks` evaluated, and other figures of the solve.
        name: The problem's.
        time_unit: The problem's.
        currency: The problem's.
        metadata: The problem's, untouched.
    """

    status: Status
    stopped_by: StoppedBy | None
    profit: float | None = None
    bound: float | None = None
    gap: float | None = None
    breakdown: Breakdown | None = None
    maintenance: tuple[Maintenance, ...] = ()
    lots: tuple[Lot, ...] = ()
    sales: tuple[Sale, ...] = ()
    reasons: tuple[Notice, ...] = ()
    warnings: tuple[Notice, ...] = ()
    stats: Mapping[str, Any] = field(default_factory=dict)
    name: str | None = None
    time_unit: str | None = None
    currency: str | None = None
    metadata: Mapping[str, Any] | None = None

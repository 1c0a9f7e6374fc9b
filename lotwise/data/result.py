"""The answer to a problem, as plain objects. `docs/fields.md` describes every field."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

Status = Literal["optimal", "feasible", "infeasible", "no_solution"]
StoppedBy = Literal["proof", "time_limit", "cancel", "failure"]


@dataclass(frozen=True, kw_only=True)
class Breakdown:
    """The terms of the profit. Costs are positive."""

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
        making = self.production + self.setup + self.holding + self.shortage
        upkeep = self.pm + self.inspection + self.repair + self.restoration
        income = self.revenue + self.nonconforming_revenue
        return income - making - upkeep - self.roster - self.changes


@dataclass(frozen=True, kw_only=True)
class Maintenance:
    """What one machine does in one period."""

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
    product: str
    machine: str
    period: str
    quantity: float
    conforming: float
    nonconforming: float


@dataclass(frozen=True, kw_only=True)
class Sale:
    """One product's sales in one period, and its stock and backlog at the period's end."""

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
    """A warning, or a reason why there is no plan, with the places that it concerns."""

    code: str
    message: str
    product: str | None = None
    machine: str | None = None
    period: str | None = None
    amount: float | None = None


@dataclass(frozen=True, kw_only=True)
class Progress:
    """How far a solve has come."""

    chunks_done: int = 0
    chunks_total: int = 0
    profit: float | None = None
    bound: float | None = None
    gap: float | None = None


@dataclass(frozen=True, kw_only=True)
class Result:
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

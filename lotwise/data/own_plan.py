"""A planner's own decisions: what to evaluate or simulate."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class OwnPattern:
    machine: str
    period: str
    levels: tuple[str, ...] = ()
    idle: bool = False
    roster: str | None = None


@dataclass(frozen=True, kw_only=True)
class OwnLot:
    product: str
    machine: str
    period: str
    quantity: float


@dataclass(frozen=True, kw_only=True)
class OwnPlan:
    """Its ids are the problem's, but it may break any of the problem's rules."""

    maintenance: tuple[OwnPattern, ...] = ()  # for every machine and period, in the problem's order
    lots: tuple[OwnLot, ...] = ()

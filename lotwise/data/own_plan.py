"""A planner's own decisions: what to evaluate or simulate."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class OwnPattern:
    """What a planner has one machine do in one period.

    Attributes:
        machine: The id of the machine.
        period: The id of the period.
        levels: The id of a PM level for each slot. On a carried machine, empty is no PM.
        idle: Whether the machine is left off. A carried one can have one PM meanwhile.
        roster: The id of the roster worked. Needed where more than one is on offer.
    """

    machine: str
    period: str
    levels: tuple[str, ...] = ()
    idle: bool = False
    roster: str | None = None


@dataclass(frozen=True, kw_only=True)
class OwnLot:
    """What a planner has one machine make of one product in one period.

    Attributes:
        product: The id of the product.
        machine: The id of the machine.
        period: The id of the period.
        quantity: Units to make; 0 is no lot.
    """

    product: str
    machine: str
    period: str
    quantity: float


@dataclass(frozen=True, kw_only=True)
class OwnPlan:
    """A planner's own decisions, to evaluate, to simulate or to stay close to.

    Its ids are the problem's, but it may break any of the problem's rules. The sales follow from
    it.

    Attributes:
        maintenance: A row for each machine and period. One may be left out where the problem leaves
            no choice, as in a shutdown or with a pin.
        lots: Every lot that is made.
    """

    maintenance: tuple[OwnPattern, ...] = ()
    lots: tuple[OwnLot, ...] = ()

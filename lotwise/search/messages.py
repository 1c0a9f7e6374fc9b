"""What passes between the reducer and the workers."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from lotwise.bound.descent import Candidates
from lotwise.bound.pricing import Prospects
from lotwise.bound.smoothing import Relaxed
from lotwise.data.arrays import Floats, Ints
from lotwise.data.result import Notice
from lotwise.formulation.instance import Instance
from lotwise.formulation.plan import Plan

FIRST_NODE_SECONDS = 4.0
# With only setups to choose, the solver's own cuts and branching beat any splitting for this long.
WHOLE_MIP_SECONDS = 120.0


@dataclass(frozen=True)
class Node:
    """A part of the PM-plan space, and of the setups that go with it. Solved to a proof."""

    patterns: tuple[tuple[int, int, int], ...] = ()  # cell, first pattern, end
    made: tuple[int, ...] = ()  # lots that are set up
    not_made: tuple[int, ...] = ()
    bound: float = np.inf
    seconds: float = FIRST_NODE_SECONDS  # that its MIP may take before the node is split

    @property
    def depth(self) -> int:
        return len(self.patterns) + len(self.made) + len(self.not_made)


@dataclass(frozen=True)
class PlanRange:
    """Whole PM plans, by number, for `method: enumerate`."""

    first: int
    end: int


@dataclass(frozen=True)
class Smoothing:
    """The next round of better multipliers for the whole plant."""


@dataclass(frozen=True)
class Pricing:
    """The bound at the newest multipliers, and the best patterns, for one run of the machines."""

    part: int = 0
    parts: int = 1


@dataclass(frozen=True)
class LotRules:
    """Tightening the root bound by each product's lot rules."""

    seconds: float
    enough: float  # less than this is not worth further passes


@dataclass(frozen=True)
class Dive:
    """Rounding the fractional plan to a real one."""

    hasty: bool = False
    negotiated: bool = False  # for the lots; the PM is always rounded


Shape = Literal["machine", "products", "doubts", "dive", "negotiation", "upkeep"]
"""See `neighbourhoods`."""


@dataclass(frozen=True)
class Neighbourhood:
    """Replanning a part of the best plan."""

    shape: Shape
    place: float  # from 0 to 1, through the machines and each one's periods
    size: float  # about how many setups to decide anew
    seconds: float  # that its MIP may take
    least_gain: float  # less than this is not worth looking for
    rounding_leads: bool = False  # whether rounded dives have beaten negotiated ones


@dataclass(frozen=True)
class Change:
    """Where a plan differs from the one that it improved on. As a task: redo it on the best."""

    cells: Ints
    patterns: Ints
    lots: Ints
    quantities: Floats


@dataclass(frozen=True)
class Diagnosis:
    """Finding any plan that keeps the rules, or else why there is none."""

    seconds: float
    proven: bool = False  # the search has shown that there is none


Task = Node | PlanRange | Smoothing | Pricing | LotRules | Dive | Neighbourhood | Change | Diagnosis


@dataclass(frozen=True)
class Chunk:
    id: int
    task: Task


@dataclass(frozen=True)
class RootRelaxation:
    """What the relaxation of the whole plant has shown so far."""

    rounds: int
    relaxed: Relaxed
    priced_after: int  # the rounds that had been done when the candidates were chosen
    candidates: Candidates


@dataclass(frozen=True)
class PricedPart:
    task: Pricing
    bound: float  # those of all parts add up
    candidates: Candidates
    prospects: Prospects


@dataclass(frozen=True)
class Brief:
    """The best that is known, which every chunk starts from."""

    plan: Plan | None = None
    root: RootRelaxation | None = None


@dataclass(frozen=True)
class Outcome:
    chunk_id: int = 0
    seconds: float = 0.0
    plan: Plan | None = None
    change: Change | None = None
    root: RootRelaxation | None = None
    priced: PricedPart | None = None
    bound: float = np.inf  # on the whole plant
    settled: float = -np.inf  # the bound on the part of the chunk that needs no more work
    rest: tuple[Node | PlanRange, ...] = ()  # the parts that do
    finished: bool = True  # false if time ran out first
    reasons: tuple[Notice, ...] = ()  # why the plant has no plan, if that is proven


@dataclass(frozen=True)
class Prepared:
    instance: Instance | None  # None if stopped before the patterns were known
    opening: Outcome  # a first plan and bound, and the space that is left to search

"""The reducer's state, and what it proves."""

from dataclasses import dataclass, field

import numpy as np

from lotwise.data.result import Notice, Progress
from lotwise.formulation.plan import Plan
from lotwise.search.messages import (
    Brief,
    Change,
    Chunk,
    Node,
    PlanRange,
    PricedPart,
    RootRelaxation,
)
from lotwise.search.tuning import Tuning

# What `gap: 0` asks for: as exact as the solvers are.
EXACT = 1e-7
_CLEARLY = 1e-5  # of a gap's base: more than the tolerance of the rules can earn
_MOST_GIVEN_UP = 3


def relative_gap(profit: float, bound: float, base: float) -> float | None:
    """A difference at the level of floating-point error counts as none."""
    if bound - profit <= 1e-9 * base:
        return 0.0
    return (bound - profit) / base if base > 0 and bound < np.inf else None


@dataclass
class Search:
    """Every plan of the plant is in a part that is waiting, out with a worker, or settled."""

    wanted_gap: float
    finishing_seconds: float  # of work on chunks; a proof sooner than this is tightened further
    rounding_error: float  # of a bound
    plan: Plan | None = None  # the best so far, which may still break a rule
    root: RootRelaxation | None = None
    priced: list[PricedPart] = field(default_factory=list)  # until the root's round has them all
    plant_bound: float = np.inf
    settled_bound: float = -np.inf  # the highest over the parts that get no more work
    waiting: list[Node | PlanRange] = field(default_factory=list)
    out: list[Chunk] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)  # that clashed with a newer best plan
    reasons: tuple[Notice, ...] = ()
    issued: int = 0
    done: int = 0
    given_up: int = 0
    found_empty: bool = False  # some part had no plan, while none was known anywhere
    chunk_seconds: float = 0.0
    tuning: Tuning = field(default_factory=Tuning)

    @property
    def brief(self) -> Brief:
        return Brief(self.plan, self.root)

    @property
    def best(self) -> Plan | None:
        return self.plan if self.plan and self.plan.feasible else None

    @property
    def open_parts(self) -> list[Node | PlanRange]:
        tasks = [chunk.task for chunk in self.out]
        return self.waiting + [task for task in tasks if isinstance(task, Node | PlanRange)]

    @property
    def bound(self) -> float:
        """inf if none is known; −inf once it is proven that there is no plan."""
        bounds = [part.bound if isinstance(part, Node) else np.inf for part in self.open_parts]
        root = np.inf if self._refutes(self.plant_bound) else self.plant_bound
        bound = -np.inf if self.reasons else min(root, max([self.settled_bound, *bounds]))
        if self.best is None:
            return bound
        lost_in_rounding = 0 < EXACT * self.best.base < self.rounding_error
        return max(bound, self.best.profit) + self.rounding_error * lost_in_rounding

    def _refutes(self, bound: float) -> bool:
        """Whether the best plan earns clearly more, so that the bound must not pass for a proof."""
        best = self.best
        return best is not None and best.profit - bound > _CLEARLY * best.base + self.rounding_error

    @property
    def gap(self) -> float | None:
        return relative_gap(self.best.profit, self.bound, self.best.base) if self.best else None

    @property
    def proven(self) -> bool:
        gap = self.gap
        return bool(self.reasons) or (gap is not None and gap <= max(self.wanted_gap, EXACT))

    @property
    def finished(self) -> bool:
        if self.given_up >= _MOST_GIVEN_UP or (self.proven and not self._is_worth_finishing):
            return True
        # With no plan at all, the reasons are still to be found.
        return not self.open_parts and self.bound > -np.inf

    @property
    def _is_worth_finishing(self) -> bool:
        """A planner would rather wait a moment than see a plan just short of the best."""
        near_enough = (self.gap or 0.0) <= max(self.wanted_gap / 10, EXACT)
        return self.chunk_seconds < self.finishing_seconds and not near_enough

    @property
    def progress(self) -> Progress:
        bound = self.bound
        return Progress(
            chunks_done=self.done,
            chunks_total=self.done if self.finished else self.issued + len(self.waiting),
            profit=self.best.profit if self.best else None,
            bound=float(bound) if np.isfinite(bound) else None,
            gap=self.gap,
        )

"""Will the plan hold? A seeded Monte Carlo of it, with no replanning."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from lotwise.data.own_plan import OwnPlan
from lotwise.data.problem import Problem
from lotwise.data.result import StoppedBy
from lotwise.runtime.deadline import Deadline
from lotwise.studies.answers import Simulation
from lotwise.studies.evaluate import Pricing, price
from lotwise.studies.simulation.blocks import Batch, Blocks, total
from lotwise.studies.simulation.play import Play
from lotwise.studies.simulation.summary import summarise
from lotwise.studies.study import Study


@dataclass(frozen=True, kw_only=True)
class SimulateStudy(Study[Batch, Simulation]):
    """A part for each batch of runs. A plan that breaks rules is played all the same."""

    kind = "simulation"
    draft_type = Batch

    problem: Problem
    plan: OwnPlan
    runs: int = 10_000
    seed: int = 0

    @property
    def parts(self) -> int:
        return self._blocks.batches

    def advance(self, part: int, drafts: Mapping[int, Batch], turn: Deadline) -> Batch:
        return self._blocks.advance(self._play, part, drafts.get(part, Batch()), turn)

    def conclude(
        self, drafts: Mapping[int, Batch], stopped_by: StoppedBy | None
    ) -> Simulation | None:
        tally = total(drafts[part] for part in sorted(drafts))
        if tally is None:
            return None
        return summarise(self.problem, self._pricing, tally, runs=self.runs, seed=self.seed)

    @cached_property
    def _blocks(self) -> Blocks:
        return Blocks(self.problem, self.runs, self.seed)

    @cached_property
    def _pricing(self) -> Pricing:
        return price(self.problem, self.plan)

    @cached_property
    def _play(self) -> Play:
        return Play(self.problem, self._pricing)

"""The optimum as one input varies, and how each of those plans fares in simulation."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from lotwise.data.problem import Problem
from lotwise.data.result import Result, StoppedBy
from lotwise.runtime.deadline import Deadline
from lotwise.studies.answers import Mode, Sweep, SweepPoint
from lotwise.studies.evaluate import Pricing
from lotwise.studies.simulation.blocks import Batch, Blocks, total
from lotwise.studies.simulation.play import Play
from lotwise.studies.simulation.summary import summarise
from lotwise.studies.solves import Solve, advance_solve, result_of
from lotwise.studies.study import Study
from lotwise.studies.variables import find_variable


@dataclass(frozen=True)
class PointDraft:
    point: SweepPoint
    solve: Solve | None = None  # until the point is done
    batches: tuple[Batch, ...] = ()

    @property
    def done(self) -> bool:
        return self.solve is None


@dataclass(frozen=True, kw_only=True)
class SweepStudy(Study[PointDraft, Sweep]):
    """A part for each point. Give one of `set` and `scale`."""

    kind = "sweep"
    draft_type = PointDraft

    problem: Problem
    vary: str
    set: tuple[float, ...] | None = None
    scale: tuple[float, ...] | None = None
    simulate: int | None = None  # runs for each point
    seed: int = 0  # the same for each, so that chance favours none of them

    @property
    def mode(self) -> Mode:
        return "set" if self.set else "scale"

    @property
    def values(self) -> tuple[float, ...]:
        return self.set or self.scale or ()

    @property
    def parts(self) -> int:
        return len(self.values)

    def problem_at(self, value: float) -> Problem:
        variable = find_variable(self.problem, self.vary)
        return (variable.set_to if self.set else variable.scaled_by)(self.problem, value)

    def advance(self, part: int, drafts: Mapping[int, PointDraft], turn: Deadline) -> PointDraft:
        problem, earlier = self.problem_at(self.values[part]), drafts.get(part)
        solve = advance_solve(problem, earlier.solve if earlier else None, turn)
        result = result_of(problem, solve, None)
        draft = PointDraft(
            _point(self.values[part], result), solve, earlier.batches if earlier else ()
        )
        if not solve.done:
            return draft
        if self.simulate and result.breakdown:
            return self._simulate(problem, Pricing.of(result), self.simulate, draft, turn)
        return PointDraft(draft.point)

    def conclude(self, drafts: Mapping[int, PointDraft], stopped_by: StoppedBy | None) -> Sweep:
        points = [
            drafts[part].point if part in drafts else SweepPoint(value=value)
            for part, value in enumerate(self.values)
        ]
        return Sweep(
            complete=self.is_complete(drafts),
            vary=self.vary,
            mode=self.mode,
            points=tuple(replace(p, stopped_by=p.stopped_by or stopped_by) for p in points),
        )

    def _simulate(
        self, problem: Problem, plan: Pricing, runs: int, draft: PointDraft, turn: Deadline
    ) -> PointDraft:
        blocks, play = Blocks(problem, runs, self.seed), Play(problem, plan)
        batches = list(draft.batches or [Batch()] * blocks.batches)
        for number in [number for number, batch in enumerate(batches) if not batch.done]:
            batches[number] = blocks.advance(play, number, batches[number], turn)
            if turn():
                break
        tally = total(batches)
        simulation = summarise(problem, plan, tally, runs=runs, seed=self.seed) if tally else None
        point = replace(draft.point, simulation=simulation)
        if simulation and simulation.complete:
            return PointDraft(point)
        return PointDraft(point, draft.solve, tuple(batches))


def _point(value: float, result: Result) -> SweepPoint:
    return SweepPoint(
        value=value,
        status=result.status,
        stopped_by=result.stopped_by,
        profit=result.profit,
        bound=result.bound,
        gap=result.gap,
        breakdown=result.breakdown,
        reasons=result.reasons,
    )

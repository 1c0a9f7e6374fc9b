"""The integrated plan against what each department would choose alone."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace

from lotwise.data.problem import Problem
from lotwise.data.result import Breakdown, Result, StoppedBy
from lotwise.formulation.plan import gap_base, turnover_of
from lotwise.runtime.deadline import Deadline
from lotwise.search.state import EXACT, relative_gap
from lotwise.studies.answers import Comparison, Strategy
from lotwise.studies.separate.renewed import DEPARTMENTS, choose_patterns
from lotwise.studies.separate.settings import settings_of, takes_from_integrated
from lotwise.studies.solves import Solve, advance_solve, result_of
from lotwise.studies.study import Study

__all__ = ["CompareStudy", "Comparison"]

STRATEGIES = ("integrated", *DEPARTMENTS)

_INCOME = ("revenue", "nonconforming_revenue")


@dataclass(frozen=True)
class StrategyDraft:
    solve: Solve | None = None
    same_as: int | None = None  # an earlier department that chose the same patterns

    @property
    def done(self) -> bool:
        return self.solve is None or self.solve.done


@dataclass(frozen=True, kw_only=True)
class CompareStudy(Study[StrategyDraft, Comparison]):
    """A part for each of `STRATEGIES`."""

    kind = "comparison"
    draft_type = StrategyDraft

    problem: Problem

    @property
    def parts(self) -> int:
        return len(STRATEGIES)

    def needs(self, part: int) -> tuple[int, ...]:
        return (0,) if part and takes_from_integrated(self.problem) else ()

    def advance(
        self, part: int, drafts: Mapping[int, StrategyDraft], turn: Deadline
    ) -> StrategyDraft | None:
        solve = drafts[part].solve if part in drafts else None
        if part == 0 or (solve and not solve.hurried):
            return StrategyDraft(advance_solve(self.problem, solve, turn))
        integrated = self._result(0, drafts, None).maintenance if self.needs(part) else ()
        choices = choose_patterns(self.problem, settings_of(self.problem, integrated), turn.stop)
        if choices is None:
            return None
        patterns = choices[STRATEGIES[part]]
        first = 1 + list(choices.values()).index(patterns)
        if first < part:
            return StrategyDraft(same_as=first)
        return StrategyDraft(advance_solve(self.problem, None, turn, patterns))

    def conclude(
        self, drafts: Mapping[int, StrategyDraft], stopped_by: StoppedBy | None
    ) -> Comparison:
        results: list[Result] = []
        for part in range(self.parts):
            same_as = drafts[part].same_as if part in drafts else None
            results.append(results[same_as] if same_as else self._result(part, drafts, stopped_by))
        results[0] = _at_least_as_good(results[0], results[1:], self.problem.options.gap)
        strategies = {
            name: _against(results[0], result)
            for name, result in zip(STRATEGIES, results, strict=True)
        }
        return Comparison(complete=self.is_complete(drafts), strategies=strategies)

    def _result(
        self, part: int, drafts: Mapping[int, StrategyDraft], stopped_by: StoppedBy | None
    ) -> Result:
        return result_of(self.problem, drafts[part].solve if part in drafts else None, stopped_by)


def _at_least_as_good(integrated: Result, separate: list[Result], wanted_gap: float) -> Result:
    """Every separate plan is a plan of the whole problem, so the integrated bound covers it."""
    plans = [result for result in (integrated, *separate) if result.breakdown]
    best = max(plans, key=lambda result: result.profit or 0.0, default=integrated)
    if best is integrated or best.profit is None or best.breakdown is None:
        return integrated
    bound = gap = None
    if integrated.bound is not None:
        bound = max(integrated.bound, best.profit)
        gap = relative_gap(best.profit, bound, _base(best.breakdown))
    proven = integrated.status == "optimal" or (gap is not None and gap <= max(wanted_gap, EXACT))
    return replace(
        best,
        status="optimal" if proven else "feasible",
        stopped_by="proof" if proven else integrated.stopped_by,
        bound=bound,
        gap=gap,
        stats=integrated.stats,
    )


def _against(integrated: Result, own: Result) -> Strategy:
    gain = by_term = None
    if integrated.breakdown and own.breakdown:
        ours, theirs = asdict(integrated.breakdown), asdict(own.breakdown)
        by_term = Breakdown(
            **{t: ours[t] - theirs[t] if t in _INCOME else theirs[t] - ours[t] for t in ours}
        )
        gain = relative_gap(own.breakdown.profit, integrated.breakdown.profit, _base(own.breakdown))
    return Strategy(
        status=own.status, profit=own.profit, gain=gain, gain_by_term=by_term, result=own
    )


def _base(terms: Breakdown) -> float:
    return gap_base(terms.profit, turnover_of(terms))

"""The integrated plan against those that choose the PM first and the lots second."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace

from lotwise.data.problem import Problem
from lotwise.data.result import Breakdown, Result, StoppedBy
from lotwise.formulation.plan import base_of
from lotwise.infeasibility.wording import figure
from lotwise.reporting.conclusion import no_plan
from lotwise.runtime.deadline import Deadline
from lotwise.search.state import EXACT, relative_gap
from lotwise.studies.answers import Comparison, FixedInterval, Strategy
from lotwise.studies.separate.choice import FIXED_INTERVAL, CarriedPm, choose_paths
from lotwise.studies.separate.renewed import DEPARTMENTS, choose_patterns
from lotwise.studies.separate.settings import Setting, settings_of, takes_from_integrated
from lotwise.studies.solves import Solve, advance_solve, result_of
from lotwise.studies.study import Study

__all__ = ["CompareStudy", "Comparison"]

_INCOME = ("revenue", "nonconforming_revenue")


@dataclass(frozen=True)
class StrategyDraft:
    solve: Solve | None = None
    same_as: int | None = None  # an earlier department that chose the same patterns
    carried: CarriedPm = field(default_factory=CarriedPm)

    @property
    def done(self) -> bool:
        return self.solve is None or self.solve.done


@dataclass(frozen=True, kw_only=True)
class CompareStudy(Study[StrategyDraft, Comparison]):
    """A part for each of `strategies`."""

    kind = "comparison"
    draft_type = StrategyDraft

    problem: Problem

    @property
    def strategies(self) -> tuple[str, ...]:
        return ("integrated", *DEPARTMENTS, *[FIXED_INTERVAL] * self._has_carried)

    @property
    def parts(self) -> int:
        return len(self.strategies)

    def needs(self, part: int) -> tuple[int, ...]:
        return (0,) if part and takes_from_integrated(self.problem) else ()

    def advance(
        self, part: int, drafts: Mapping[int, StrategyDraft], turn: Deadline
    ) -> StrategyDraft | None:
        draft = drafts.get(part, StrategyDraft())
        if part == 0 or (draft.solve and not draft.solve.hurried):
            problem = draft.carried.pinned_in(self.problem)
            return replace(draft, solve=advance_solve(problem, draft.solve, turn))
        integrated = self._result(0, drafts, None).maintenance if self.needs(part) else ()
        return self._begin(self.strategies[part], settings_of(self.problem, integrated), turn)

    def conclude(
        self, drafts: Mapping[int, StrategyDraft], stopped_by: StoppedBy | None
    ) -> Comparison:
        results: list[Result] = []
        for part in range(self.parts):
            same_as = drafts[part].same_as if part in drafts else None
            results.append(results[same_as] if same_as else self._result(part, drafts, stopped_by))
        results[0] = _at_least_as_good(results[0], results[1:], self.problem.options.gap)
        if results[0].breakdown:
            results[1:] = map(_blaming_the_budget, results[1:])
        strategies = {
            name: _against(results[0], result, drafts.get(part, StrategyDraft()).carried.intervals)
            for part, (name, result) in enumerate(zip(self.strategies, results, strict=True))
        }
        return Comparison(complete=self.is_complete(drafts), strategies=strategies)

    @property
    def _has_carried(self) -> bool:
        return any(machine.wear == "carried" for machine in self.problem.machines)

    def _begin(self, name: str, settings: list[Setting], turn: Deadline) -> StrategyDraft | None:
        """Choose a separate plan's PM, and start on its lots."""
        choices = choose_patterns(self.problem, settings, turn.stop)
        if choices is None:
            return None
        patterns = choices["maintenance_first" if name == FIXED_INTERVAL else name]
        first = next(other for other in choices if choices[other] == patterns)
        if first != name and not self._has_carried:
            return StrategyDraft(same_as=self.strategies.index(first))
        carried = choose_paths(name, self.problem, settings, patterns, turn.stop)
        if carried is None:
            return None
        if carried.reasons:
            return StrategyDraft(carried=carried)
        solve = advance_solve(carried.pinned_in(self.problem), None, turn, patterns)
        return StrategyDraft(solve, carried=carried)

    def _result(
        self, part: int, drafts: Mapping[int, StrategyDraft], stopped_by: StoppedBy | None
    ) -> Result:
        draft = drafts.get(part, StrategyDraft())
        if reasons := draft.carried.reasons:
            return replace(no_plan(self.problem, "proof"), status="infeasible", reasons=reasons)
        return result_of(draft.carried.pinned_in(self.problem), draft.solve, stopped_by)


def _at_least_as_good(integrated: Result, separate: list[Result], wanted_gap: float) -> Result:
    """Every separate plan is a plan of the whole problem, so the integrated bound covers it."""
    plans = [result for result in (integrated, *separate) if result.breakdown]
    best = max(plans, key=lambda result: result.profit or 0.0, default=integrated)
    if best is integrated or best.profit is None or best.breakdown is None:
        return integrated
    bound = gap = None
    if integrated.bound is not None:
        bound = max(integrated.bound, best.profit)
        gap = relative_gap(best.profit, bound, base_of(best.breakdown))
    proven = integrated.status == "optimal" or (gap is not None and gap <= max(wanted_gap, EXACT))
    return replace(
        best,
        status="optimal" if proven else "feasible",
        stopped_by="proof" if proven else integrated.stopped_by,
        bound=bound,
        gap=gap,
        stats=integrated.stats,
    )


def _blaming_the_budget(own: Result) -> Result:
    """The integrated plan meets the demand, so where more budget would do, that is the reason."""
    budget = next((each for each in own.reasons[1:] if each.code == "pm_budget"), None)
    if budget is None or budget.amount is None or own.reasons[0].code == "pm_budget":
        return own
    message = (
        "Its PM does not fit pm_budget while the machines make what they must. It would need "
        f"{figure(budget.amount)} more."
    )
    return replace(own, reasons=(replace(budget, message=message),))


def _against(
    integrated: Result, own: Result, intervals: tuple[FixedInterval, ...] | None
) -> Strategy:
    gain = by_term = None
    if integrated.breakdown and own.breakdown:
        ours, theirs = asdict(integrated.breakdown), asdict(own.breakdown)
        by_term = Breakdown(
            **{t: ours[t] - theirs[t] if t in _INCOME else theirs[t] - ours[t] for t in ours}
        )
        gain = relative_gap(
            own.breakdown.profit, integrated.breakdown.profit, base_of(own.breakdown)
        )
    return Strategy(
        status=own.status,
        profit=own.profit,
        gain=gain,
        gain_by_term=by_term,
        result=own,
        intervals=intervals,
    )

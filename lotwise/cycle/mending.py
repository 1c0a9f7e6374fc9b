"""Giving up as little as will leave the next problem a plan.

With every rule given up there is one. The rules are then taken back in their order of rank, many
at a time, and a group that leaves no plan is halved, as in QuickXplain. So a rule gives way only if
it cannot hold beside the firmer ones, and only by as many steps as it must.

Whether a full plant can just keep its stock rules may be too hard to prove either way. Then they
become dear targets for one solve, and those that its plan misses give way.
"""

import time
from collections.abc import Collection, Sequence

from lotwise.cycle.concessions import Rule, conceded, rules_of
from lotwise.cycle.feasibility import has_plan, rules_alone, stock_rules_missed
from lotwise.data.problem import Problem
from lotwise.data.result import Notice

# Shares of the time. One hard question must not use up that of all the others.
_FOR_PROOFS, _FOR_ONE_PROOF, _FOR_ONE_PLAN = 1 / 2, 1 / 8, 1 / 4


def mended(
    problem: Problem, overdue: Collection[int], seconds: float
) -> tuple[Problem, list[Notice]]:
    search = _Search(problem, rules_of(problem, overdue), seconds)
    search.take_back(range(len(search.rules)))
    is_settled = search.has_plan or search.settle()
    warnings = [
        rule.notice(step) for rule, step in zip(search.rules, search.steps, strict=True) if step
    ]
    if not is_settled:
        message = (
            f"{seconds:g} s were not enough to tell whether all pins and rules can still hold, so "
            "those in doubt stay. If the problem has no plan, solving it says why."
        )
        warnings.append(Notice(code="rules_unchecked", message=message))
    return search.problem, warnings


class _Search:
    def __init__(self, problem: Problem, rules: Sequence[Rule], seconds: float) -> None:
        self._problem, self.rules = problem, rules
        self.steps = [rule.last_step for rule in rules]
        self._seconds, self._end = seconds, time.monotonic() + seconds * _FOR_PROOFS
        self._known: dict[Problem, bool | None] = {rules_alone(self.problem): True}

    @property
    def problem(self) -> Problem:
        return conceded(self._problem, zip(self.rules, self.steps, strict=True))

    @property
    def has_plan(self) -> bool | None:
        """As the steps stand. `None` if there was no time to tell."""
        question = rules_alone(self.problem)
        if question not in self._known:
            seconds = min(self._end - time.monotonic(), self._seconds * _FOR_ONE_PROOF)
            self._known[question] = has_plan(question, seconds) if seconds > 0 else None
        return self._known[question]

    def take_back(self, group: range) -> None:
        if self._try(dict.fromkeys(group, 0)):
            return
        if len(group) > 1:
            self.take_back(group[: len(group) // 2])
            self.take_back(group[len(group) // 2 :])
            return
        # A small step is usually enough, so the steps double before they are bisected.
        rule, too_few = group[0], 0
        while too_few + 1 < self.steps[rule]:
            step = min(2 * too_few + 1, (too_few + self.steps[rule]) // 2)
            too_few = too_few if self._try({rule: step}) else step

    def settle(self) -> bool:
        """Free the lots on the machines of products that fall short, and then their stock rules."""
        missed = self._missed()
        short = {product for _, product in missed or ()}
        machines = {each.machine for each in self._problem.routings if each.product in short}
        lots = [
            at
            for at, rule in enumerate(self.rules)
            if (about := rule.notice(rule.last_step)).code == "pinned_lot_freed"
            if about.machine in machines and not self.steps[at]
        ]
        for at in lots:
            self.steps[at] = 1
        if lots and (fewer := self._missed()) is not None:
            missed = fewer
        for at, rule in enumerate(self.rules):
            about = rule.notice(rule.last_step)
            periods = (missed or {}).get((about.code, about.product or ""), 0)
            self.steps[at] = max(self.steps[at], min(periods, rule.last_step))
        return missed is not None

    def _missed(self) -> dict[tuple[str, str], int] | None:
        question, seconds = rules_alone(self.problem), self._seconds * _FOR_ONE_PLAN
        return stock_rules_missed(question, seconds) if seconds else None

    def _try(self, steps: dict[int, int]) -> bool:
        """Keep these steps, unless they are proven to leave no plan."""
        before = self.steps
        self.steps = [steps.get(rule, step) for rule, step in enumerate(before)]
        if self.has_plan is False:
            self.steps = before
            return False
        return True

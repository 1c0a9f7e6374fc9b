"""Giving up as little as will leave the next problem a plan.

With every rule given up there is one. The rules are then taken back in their order of rank, many
at a time, and a group that leaves no plan is halved, as in QuickXplain. So a rule gives way only if
it cannot hold beside the firmer ones, and only by as many steps as it must.
"""

import time
from collections.abc import Collection, Sequence
from dataclasses import replace

from lotwise.cycle.concessions import Rule, conceded, must_keep_stock, rules_of
from lotwise.data.problem import Options, Problem
from lotwise.data.result import Notice, Progress
from lotwise.driver.pool import run_on_pool

# One hard question must not use up the time of all the others.
_SHARE_FOR_ONE_SOLVE = 1 / 3


def mended(
    problem: Problem, overdue: Collection[int], seconds: float
) -> tuple[Problem, list[Notice]]:
    search = _Search(problem, rules_of(problem, overdue), seconds)
    search.take_back(range(len(search.rules)))
    steps = list(zip(search.rules, search.steps, strict=True))
    warnings = [rule.notice(step) for rule, step in steps if step]
    if search.is_in_doubt:
        message = (
            f"{seconds:g} s were not enough to tell whether all pins and rules can still hold, so "
            "those in doubt stay. If the problem has no plan, solving it says why."
        )
        warnings.append(Notice(code="rules_unchecked", message=message))
    return conceded(problem, steps), warnings


class _Search:
    def __init__(self, problem: Problem, rules: Sequence[Rule], seconds: float) -> None:
        self._problem, self.rules = problem, rules
        self.steps = [rule.last_step for rule in rules]
        self._seconds, self._end = seconds, time.monotonic() + seconds
        self._known = {self._question(): True}
        self.is_in_doubt = False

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

    def _try(self, steps: dict[int, int]) -> bool:
        """Keep these steps if they leave a plan."""
        before = self.steps
        self.steps = [steps.get(rule, step) for rule, step in enumerate(before)]
        question = self._question()
        if question not in self._known:
            self._known[question] = self._has_plan(question)
        if not (holds := self._known[question]):
            self.steps = before
        return holds

    def _question(self) -> Problem:
        return _rules_alone(conceded(self._problem, zip(self.rules, self.steps, strict=True)))

    def _has_plan(self, problem: Problem) -> bool:
        """Nothing is given up without a proof that it must be."""
        seconds = min(self._end - time.monotonic(), self._seconds * _SHARE_FOR_ONE_SOLVE)
        found: list[Progress] = []
        status = "no_solution"
        if seconds > 0:
            status = run_on_pool(
                replace(problem, options=Options(time_limit=seconds)),
                1,
                lambda progress: found.extend([progress] * (progress.profit is not None)),
                lambda: bool(found),
            ).status
        self.is_in_doubt |= status == "no_solution"
        return status != "infeasible"


def _rules_alone(problem: Problem) -> Problem:
    """Without the products that need not be made. It has a plan if and only if this one has."""
    kept = {p.id for p in problem.products if p.shortage == "forbidden" or must_keep_stock(p)}
    kept |= {pin.product for pin in problem.pinned_lots if pin.quantity}
    if not any(routing.product in kept for routing in problem.routings):
        kept.add(problem.routings[0].product)
    return replace(
        problem,
        products=tuple(product for product in problem.products if product.id in kept),
        routings=tuple(routing for routing in problem.routings if routing.product in kept),
        pinned_lots=tuple(pin for pin in problem.pinned_lots if pin.product in kept),
        previous_plan=None,
        metadata=None,
    )

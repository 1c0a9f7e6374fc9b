"""Writing a log's fit into a problem."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from lotwise.data.problem import NO_PM, Machine, PmLevel, Problem
from lotwise.data.result import Notice
from lotwise.studies.fits.data import UNNAMED, Fit, Fits, UnfitInputError
from lotwise.studies.fits.words import HOW_TO_MAP, quoted, word_key


class Target:
    """A problem, and which of the log's machines each of its own is. Raises `UnfitInputError`."""

    def __init__(self, problem: Problem, logged: Sequence[str]) -> None:
        self._problem, self._logged = problem, logged
        by_key = {word_key(machine.id): machine for machine in problem.machines}
        if list(logged) == [UNNAMED] and len(problem.machines) == 1:
            by_key = {UNNAMED: problem.machines[0]}
        by_id = {machine.id: machine for machine in problem.machines}
        found = {name: by_id.get(name) or by_key.get(word_key(name)) for name in logged}
        self.machines = {name: machine for name, machine in found.items() if machine}
        if not self.machines:
            detail = (
                f"The problem has none of the log's machines. It has {quoted(by_id)}, and the log "
                f"has {quoted(logged)}. Give them the same ids."
            )
            raise UnfitInputError("unknown_id", "into", detail)

    def effects(self, name: str) -> dict[str, float]:
        """What the problem says of a machine's levels, for where the log cannot tell."""
        if (machine := self.machines.get(name)) is None:
            return {}
        keys = (word_key(level.id) for level in machine.pm_levels)
        return dict(zip(keys, machine.effects, strict=True))

    def fill(self, answer: Fits) -> Fits:
        """The answer with the fitted problem, and warnings of what did not go into it."""
        ages, notes = answer.ages or {}, list(self._strangers())
        fitted: dict[str, Machine] = {}
        for name, machine in self.machines.items():
            if fit := answer.best(name):
                fitted[machine.id] = _fitted(machine, fit, ages[name])
            notes += _leftovers(machine, fit)
        machines = tuple(fitted.get(machine.id, machine) for machine in self._problem.machines)
        problem = replace(self._problem, machines=machines) if fitted else None
        return replace(answer, problem=problem, warnings=(*answer.warnings, *notes))

    def _strangers(self) -> Iterator[Notice]:
        if extra := [name for name in self._logged if name not in self.machines]:
            message = f"The log has machines that the problem lacks: {quoted(extra)}."
            yield Notice(code="not_written", message=message)
        matched = {machine.id for machine in self.machines.values()}
        if absent := [each.id for each in self._problem.machines if each.id not in matched]:
            message = (
                f"The log has no rows for {quoted(absent)}, which the problem keeps as it was."
            )
            yield Notice(code="not_written", message=message)


def _fitted(machine: Machine, fit: Fit, age: float | None) -> Machine:
    is_carried, effects = machine.wear == "carried", fit.effects or {}

    def with_effect(level: PmLevel) -> PmLevel:
        effect = None if is_carried and level.id == NO_PM else effects.get(word_key(level.id))
        return level if effect is None else replace(level, effect=effect)

    return replace(
        machine,
        failure=fit.failure or machine.failure,
        shift=fit.shift or machine.shift,
        pm_levels=tuple(map(with_effect, machine.pm_levels)),
        opening_age=age if is_carried else machine.opening_age,
    )


def _leftovers(machine: Machine, fit: Fit | None) -> Iterator[Notice]:
    def notice(message: str) -> Notice:
        subject = f"Machine {quoted([machine.id])}"
        return Notice(code="not_written", message=f"{subject} {message}", machine=machine.id)

    if fit is None:
        yield notice("has no fit, and stays as it was.")
        return
    own = {word_key(level.id) for level in machine.pm_levels}
    known = {level for level, effect in (fit.effects or {}).items() if effect is not None}
    if lacking := sorted(known - own):
        yield notice(
            f"has no PM level {quoted(lacking)} to take the fitted effect. Add it, with its cost, "
            f"or name the level that is meant with {HOW_TO_MAP}."
        )
    levels = zip(machine.pm_levels, machine.effects, strict=True)
    if kept := [level.id for level, effect in levels if effect and word_key(level.id) not in known]:
        yield notice(f"keeps the effect that it had for {quoted(kept)}, as the log gives none.")
    if machine.wear != "carried":
        yield notice(
            "is renewed in every period, so it takes no opening age. If its wear carries over, as "
            "in the log, set its wear to carried."
        )
    if known & own and machine.pm_imperfectness != 1:
        yield notice("keeps its pm_imperfectness, though the effects were fitted with one of 1.")

"""The limits on a problem as a whole."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import accumulate
from typing import Any

from lotwise.checks import space
from lotwise.checks.inputs import limits
from lotwise.checks.inputs.faults import Fault
from lotwise.checks.inputs.form import Draft, too_many_rows
from lotwise.checks.inputs.machines import MACHINE
from lotwise.checks.inputs.wording import quote
from lotwise.data.problem import Options, Problem

MAX_ROWS = {
    "periods": limits.MAX_PERIODS,
    "products": limits.MAX_PRODUCTS,
    "machines": limits.MAX_MACHINES,
    # Any more pins than these must repeat one, or lack a routing.
    "pinned_pm": limits.MAX_MACHINES * limits.MAX_PERIODS,
    "pinned_lots": limits.MAX_ROUTING_PERIODS,
    "required_pm": limits.MAX_REQUIRED_PM,
}
_MAX_CELLS = {"products": limits.MAX_PRODUCT_PERIODS, "routings": limits.MAX_ROUTING_PERIODS}


def oversized_tables(data: Mapping[str, Any]) -> Iterator[Fault]:
    """Looks only at the tables' lengths, so it can come before any row is read."""

    def rows(table: str) -> int:
        return len(data[table]) if isinstance(data.get(table), list | tuple) else 0

    for table, most in MAX_ROWS.items():
        if rows(table) > most:
            yield too_many_rows(table, rows(table), most).under(table)
    periods = max(rows("periods"), 1)
    for table, most in _MAX_CELLS.items():
        if rows(table) * periods > most:
            detail = (
                f"{table} × periods is {rows(table):,} × {periods:,} = "
                f"{rows(table) * periods:,}; the limit is {most:,}."
            )
            yield Fault("limit_exceeded", f"/{table}", detail)


def oversized_space(draft: Draft) -> Iterator[Fault]:
    """The limits on the PM-plan space, if the tables that span it are sound."""
    names = ("periods", "machines", "pinned_pm", "required_pm")
    tables: Draft = {name: draft.get(name) for name in names}
    if not all(isinstance(rows, tuple) for rows in tables.values()):
        return
    problem = Problem(products=(), routings=(), **tables)
    times = [
        each.working_time for machine in problem.machines for each in machine.rosters or [machine]
    ]
    if any(isinstance(each, tuple) and len(each) != len(problem.periods) for each in times):
        return
    yield from _of_renewed_machines(problem)
    yield from _of_carried_machines(problem)
    yield from _of_required_pm(problem)
    options = draft.get("options", {})
    method = options.method if isinstance(options, Options) else options.get("method")
    if method == "enumerate" and (plans := space.plan_count(problem)) > limits.MAX_ENUMERATED_PLANS:
        detail = (
            f'The method "enumerate" would solve {space.spell_count(plans)} whole PM plans; the '
            f'limit is {limits.MAX_ENUMERATED_PLANS:,}. Use the method "search".'
        )
        yield Fault("limit_exceeded", "/options/method", detail)


def _of_renewed_machines(problem: Problem) -> Iterator[Fault]:
    if (patterns := space.total_pattern_count(problem)) > limits.MAX_TOTAL_PATTERNS:
        detail = (
            f"The machines have {patterns:,} patterns over all their different working times; "
            f"the limit is {limits.MAX_TOTAL_PATTERNS:,}. Use fewer levels or slots, or fewer "
            "different working times."
        )
        yield Fault("limit_exceeded", "/machines", detail)


def _of_carried_machines(problem: Problem) -> Iterator[Fault]:
    carried = {at: each for at, each in enumerate(problem.machines) if each.wear == "carried"}
    choices = {at: space.carried_choices(problem, machine) for at, machine in carried.items()}
    if (count := sum(map(sum, choices.values()))) > limits.MAX_TOTAL_CHOICES:
        detail = (
            f"The carried machines have {count:,} choices over all periods; the limit is "
            f"{limits.MAX_TOTAL_CHOICES:,}. Use fewer levels, slots, rosters or periods."
        )
        yield Fault("limit_exceeded", "/machines", detail)
        return
    total = 0
    for at, machine in carried.items():
        inspections = space.inspection_counts(problem, machine)
        if (most := max(inspections)) > limits.MAX_INSPECTIONS:
            period = problem.periods[inspections.index(most)].id
            detail = (
                f"inspection_interval makes {space.spell_count(most)} inspections in the period "
                f"{quote(str(period))}; the limit is {limits.MAX_INSPECTIONS:,}. Make it longer."
            )
            fault = Fault("limit_exceeded", "/inspection_interval", detail)
            yield fault.under(at, MACHINE.label(vars(machine), at)).under("machines")
        else:
            total += sum(c * i for c, i in zip(choices[at], inspections, strict=True))
    if total > limits.MAX_TOTAL_INSPECTIONS:
        detail = (
            f"The carried machines' choices × inspections come to {total:,} over all periods; the "
            f"limit is {limits.MAX_TOTAL_INSPECTIONS:,}. Use a longer inspection_interval, or "
            "fewer levels, slots or rosters."
        )
        yield Fault("limit_exceeded", "/machines", detail)


def _of_required_pm(problem: Problem) -> Iterator[Fault]:
    count = len(problem.periods)
    position: dict[str | None, int] = {period.id: t for t, period in enumerate(problem.periods)}
    opened: dict[str, list[int]] = defaultdict(lambda: [0] * (count + 1))
    for row in problem.required_pm:
        first, last = position.get(row.earliest, 0), position.get(row.latest, count - 1)
        if first <= last:
            opened[row.machine][first] += 1
            opened[row.machine][last + 1] -= 1
    for machine, steps in opened.items():
        overlapping = list(accumulate(steps))
        if (most := max(overlapping)) > limits.MAX_OVERLAPPING_PM:
            period = problem.periods[overlapping.index(most)].id
            detail = (
                f"Machine {quote(str(machine))} has {most:,} required PMs whose windows all hold "
                f"the period {quote(str(period))}; the limit is {limits.MAX_OVERLAPPING_PM}. "
                "Narrow their windows, or drop the rows that others imply."
            )
            yield Fault("limit_exceeded", "/required_pm", detail)

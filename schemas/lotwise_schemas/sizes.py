"""The limits on a problem as a whole."""

from collections.abc import Iterator, Mapping
from typing import Any

from lotwise import Options, Problem
from lotwise.checks.space import plan_count, spell_count, total_pattern_count
from lotwise_schemas import limits
from lotwise_schemas.faults import Fault
from lotwise_schemas.record import Draft

MAX_ROWS = {
    "periods": limits.MAX_PERIODS,
    "products": limits.MAX_PRODUCTS,
    "machines": limits.MAX_MACHINES,
    # Any more pins than these must repeat one, or lack a routing.
    "pinned_pm": limits.MAX_MACHINES * limits.MAX_PERIODS,
    "pinned_lots": limits.MAX_ROUTING_PERIODS,
}
_MAX_CELLS = {"products": limits.MAX_PRODUCT_PERIODS, "routings": limits.MAX_ROUTING_PERIODS}


def oversized_tables(data: Mapping[str, Any]) -> Iterator[Fault]:
    """Looks only at the tables' lengths, so it can come before any row is read."""

    def rows(table: str) -> int:
        return len(data[table]) if isinstance(data.get(table), list | tuple) else 0

    for table, most in MAX_ROWS.items():
        if rows(table) > most:
            detail = f"{table} has {rows(table):,} rows; the limit is {most:,}."
            yield Fault("limit_exceeded", f"/{table}", detail)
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
    tables: Draft = {name: draft.get(name) for name in ("periods", "machines", "pinned_pm")}
    if not all(isinstance(rows, tuple) for rows in tables.values()):
        return
    problem = Problem(products=(), routings=(), **tables)
    times = [machine.working_time for machine in problem.machines]
    times += [each.working_time for machine in problem.machines for each in machine.rosters or ()]
    if any(isinstance(each, tuple) and len(each) != len(problem.periods) for each in times):
        return
    if (patterns := total_pattern_count(problem)) > limits.MAX_TOTAL_PATTERNS:
        detail = (
            f"The machines have {patterns:,} patterns over all their different working times; "
            f"the limit is {limits.MAX_TOTAL_PATTERNS:,}. Use fewer levels or slots, or fewer "
            "different working times."
        )
        yield Fault("limit_exceeded", "/machines", detail)
    options = draft.get("options", {})
    method = options.method if isinstance(options, Options) else options.get("method")
    if method == "enumerate" and (plans := plan_count(problem)) > limits.MAX_ENUMERATED_PLANS:
        detail = (
            f'The method "enumerate" would solve {spell_count(plans)} whole PM plans; the limit '
            f'is {limits.MAX_ENUMERATED_PLANS:,}. Use the method "search".'
        )
        yield Fault("limit_exceeded", "/options/method", detail)

"""A result as lines for a planner to read."""

from lotwise import Result
from lotwise_cli.report import detail, maintenance, overview, summary
from lotwise_cli.terminal import paragraph

# Past this many product and machine periods, the tables run to over a dozen screens.
_MOST_TO_PRINT = 1_000


def is_long(products: int, machines: int, periods: int) -> bool:
    """Whether a plan of this size is printed as totals, unless all of it is asked for."""
    return (products + machines) * periods > _MOST_TO_PRINT


def brief_report(result: Result) -> list[str]:
    return _join(summary.headline(result), summary.reasons(result))


def report(result: Result, *, full: bool = False) -> list[str]:
    if result.breakdown is None:
        return brief_report(result)
    if full or len(result.sales) + len(result.maintenance) <= _MOST_TO_PRINT:
        plan = [
            *maintenance.tables(result.maintenance, full=full),
            detail.lots(result),
            detail.sales(result),
        ]
    else:
        note = (
            f"These are the totals of {len(result.lots):,} lots. For every lot, PM and sale, "
            "solve with --full or -o plan.xlsx."
        )
        totals = overview.by_machine, overview.by_carried_machine, overview.by_period
        plan = [*(each(result) for each in totals), paragraph(note)]
    return _join(summary.headline(result), summary.money(result.breakdown), *plan)


def _join(*sections: list[str]) -> list[str]:
    return [line for section in sections if section for line in ("", *section)][1:]

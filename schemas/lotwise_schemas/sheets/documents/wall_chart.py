"""A plan as a planner would pin it up: periods across, and each machine's PM and lots down."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from lotwise import Maintenance, Problem, Result
from lotwise.cycle.calendar import spans
from lotwise.cycle.orders import levels_with_work
from lotwise_schemas.sheets.cells.sheet import Column, Sheet, WallChart
from lotwise_schemas.sheets.documents.result_layout import CHART

_NOTE = (
    "Figures are units to make. To change the plan, edit the sheets maintenance and lots; "
    "lotwise evaluate prices it and draws this sheet anew."
)
# Excel's last column. Only a result that was written by hand has more periods.
_MOST_PERIODS = 16_382


def wall_chart(result: Result, problem: Problem | None) -> list[Sheet]:
    """None without a plan. The problem adds dates, and tells PM from a level that is none."""
    periods = list(dict.fromkeys(row.period for row in result.maintenance))
    if not 0 < len(periods) <= _MOST_PERIODS:
        return []
    rows = list(_rows(result, periods, problem))
    columns = [Column("machine", "id"), Column("PM and lots", "id"), *map(Column, periods)]
    title = f"{result.name}: plan" if result.name else "Plan"
    chart = WallChart(title, _NOTE, _dates(problem, periods))
    headings = {n for n, row in enumerate(rows) if n == 0 or rows[n - 1][0] != row[0]}
    return [Sheet(CHART, columns, rows, keys=2, only="workbook", headings=headings, chart=chart)]


def _dates(problem: Problem | None, periods: Sequence[str]) -> list[str | None]:
    if problem is None or not (calendar := spans(problem.periods)):
        return []
    first = {p.id: str(span.first) for p, span in zip(problem.periods, calendar, strict=True)}
    return [None, "from", *map(first.get, periods)]


def _rows(result: Result, periods: Sequence[str], problem: Problem | None) -> Iterator[list[Any]]:
    worked: dict[str, dict[str, Maintenance]] = defaultdict(dict)
    for row in result.maintenance:
        worked[row.machine][row.period] = row
    made: dict[str, dict[str, dict[str, float]]] = defaultdict(lambda: defaultdict(dict))
    for lot in result.lots:
        made[lot.machine][lot.product][lot.period] = lot.quantity
    real = {each.id: levels_with_work(each) for each in problem.machines} if problem else {}
    order = {each: n for n, each in enumerate(dict.fromkeys(s.product for s in result.sales))}

    def line(machine: str, name: str, cells: Mapping[str, object]) -> list[Any]:
        return [machine, name, *map(cells.get, periods)]

    for machine, rows in worked.items():
        yield line(machine, "PM", {t: _pm(row, real.get(machine)) for t, row in rows.items()})
        if any(row.roster for row in rows.values()):
            yield line(machine, "roster", {t: row.roster for t, row in rows.items()})
        for product in sorted(made[machine], key=lambda each: order.get(each, 0)):
            yield line(machine, product, made[machine][product])


def _pm(row: Maintenance, real: Collection[str] | None) -> str | None:
    levels = [each for each in row.levels if real is None or each in real]
    runs = ((level, len(list(run))) for level, run in groupby(levels))
    text = ", ".join(level if count == 1 else f"{level} ×{count}" for level, count in runs)
    return f"{text} (off)".strip() if row.idle else text or None

"""What each machine does in each period, and what that asks of the crew."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from statistics import fmean

from rich.cells import cell_len

from lotwise import Maintenance
from lotwise.data.problem import NO_PM
from lotwise_cli.figures import amount_format, chance_text
from lotwise_cli.tables import Cell, Column, room_beside, table

_LEAST_ROOM = 20  # for a pattern's levels


def tables(rows: Sequence[Maintenance], *, full: bool) -> list[list[str]]:
    """Unless `full`, a carried machine's periods share a line until its next PM or roster."""
    carried = [row for row in rows if is_carried(row)]
    renewed = [row for row in rows if not is_carried(row)]
    return [
        _carried([[row] for row in carried] if full else _runs(carried)) if carried else [],
        _renewed(renewed) if renewed else [],
        _crew(rows) if shows_crew(rows) else [],
    ]


def is_carried(row: Maintenance) -> bool:
    return row.opening_age is not None


def has_pm(row: Maintenance) -> bool:
    return any(level != NO_PM for level in row.levels)


def shows_crew(rows: Sequence[Maintenance]) -> bool:
    """Any PM with a duration has crew time, but few who plan the paper's machine count it."""
    return any(is_carried(row) or row.roster for row in rows) and any(row.crew_time for row in rows)


def first_of_each(names: Sequence[str]) -> list[str]:
    """The names, blank where one repeats the row above."""
    return [name if n == 0 else "" for name, run in groupby(names) for n, _ in enumerate(run)]


def _renewed(rows: Sequence[Maintenance]) -> list[str]:
    interval = amount_format(row.times[0] for row in rows if row.times)
    time = amount_format(row.available_time for row in rows)
    keys = [
        Column("Maintenance", first_of_each([row.machine for row in rows])),
        Column("", [row.period for row in rows]),
    ]
    figures: dict[Cell, list[str]] = {
        ("Slot", "every"): [interval(row.times[0]) if row.times else "" for row in rows],
        ("Usable", "time"): [time(row.available_time) for row in rows],
        ("Out of", "control"): [f"{row.out_of_control_share:.1%}" for row in rows],
        ("Chance", "to finish"): [chance_text(row.completion_probability) for row in rows],
    }
    columns = [*_rosters(rows), *_while_working(rows, figures)]
    room = max(room_beside(keys + columns), _LEAST_ROOM)
    return table(keys, [Column("PM in each slot", [_levels(r, room) for r in rows]), *columns])


def _runs(rows: Sequence[Maintenance]) -> list[list[Maintenance]]:
    runs: list[list[Maintenance]] = []
    for _, alike in groupby(rows, lambda row: (row.machine, row.roster, row.idle)):
        for index, row in enumerate(alike):
            if index == 0 or has_pm(row):
                runs.append([])
            runs[-1].append(row)
    return runs


def _carried(runs: list[list[Maintenance]]) -> list[str]:
    firsts, merged = [run[0] for run in runs], any(len(run) > 1 for run in runs)
    age = amount_format(run[-1].closing_age or 0 for run in runs)
    time = amount_format(row.available_time for row in firsts)
    chances = [chance_text(min(row.completion_probability for row in run)) for run in runs]
    figures: dict[Cell, list[str]] = {
        **({} if merged else {("Usable", "time"): [time(row.available_time) for row in firsts]}),
        ("Out of", "control"): [
            f"{fmean(r.out_of_control_share for r in run):.1%}" for run in runs
        ],
        ("Chance", "to finish"): chances,
    }
    spans = [" to ".join(dict.fromkeys((run[0].period, run[-1].period))) for run in runs]
    periods = Column("Maintenance", [f"  {span}" for span in spans])
    columns = [
        *_rosters(firsts),
        Column(("Age at", "start"), [age(row.opening_age or 0) for row in firsts], True),
        Column(("Age at", "end"), [age(run[-1].closing_age or 0) for run in runs], True),
        *_while_working(firsts, figures),
    ]
    room = max(room_beside([periods, *columns]), _LEAST_ROOM)
    pm = Column(("PM at", "start") if merged else "PM", [_carried_levels(r, room) for r in firsts])
    return _under_machines(first_of_each([row.machine for row in firsts]), periods, [pm, *columns])


def _under_machines(machines: list[str], periods: Column, columns: list[Column]) -> list[str]:
    """Each machine's name has a line of its own, which leaves the page's width to the figures."""

    def spaced(column: Column, names: list[str]) -> Column:
        cells = zip(machines, names, column.cells, strict=True)
        rows = [row for new, name, cell in cells for row in ((name, cell) if new else (cell,))]
        return Column(column.heading, rows, column.numeric)

    blank = [""] * len(machines)
    return table([spaced(periods, machines)], [spaced(column, blank) for column in columns])


def _rosters(rows: Sequence[Maintenance]) -> list[Column]:
    names = [row.roster or "" for row in rows]
    return [Column("Roster", names)] if any(names) else []


def _while_working(rows: Sequence[Maintenance], figures: dict[Cell, list[str]]) -> list[Column]:
    return [
        Column(name, ["" if r.idle else text for r, text in zip(rows, texts, strict=True)], True)
        for name, texts in figures.items()
    ]


def _carried_levels(row: Maintenance, room: int) -> list[str]:
    if not has_pm(row):
        return ["(off)" if row.idle else "-"]
    return [row.levels[0], "(off)"] if row.idle else _levels(row, room)


def _levels(row: Maintenance, room: int) -> list[str]:
    """The pattern in lines of at most `room`, broken only between levels."""
    if not row.levels:
        return ["(off)" if row.idle else "(no slots)"]
    lines = [row.levels[0]]
    for level in row.levels[1:]:
        lines[-1] += ","
        if cell_len(f"{lines[-1]} {level},") > room:
            lines.append(level)
        else:
            lines[-1] += f" {level}"
    return lines


def _crew(rows: Sequence[Maintenance]) -> list[str]:
    """The periods in which the crew has any work."""
    load: defaultdict[str, float] = defaultdict(float)
    for row in rows:
        load[row.period] += row.crew_time or 0
    spell = amount_format(load.values())
    columns = [Column(period, [spell(time)], True) for period, time in load.items() if time]
    return table([Column("Crew", ["time"])], columns)

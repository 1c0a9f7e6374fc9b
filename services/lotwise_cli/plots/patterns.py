"""A machine's PM patterns: what each amount of PM buys."""

from typing import TYPE_CHECKING

import numpy as np

from lotwise import Problem
from lotwise.studies.patterns import PatternTable
from lotwise_cli.plots import style
from lotwise_cli.studies.words import pattern_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MANY = 2_000


def draw_patterns(figure: "Figure", problem: Problem, table: PatternTable) -> None:
    rows, currency = table.patterns, problem.currency
    solved = any(row.profit is not None for row in rows)
    # Each panel's figure, its axis, and whether more is better.
    panels = [
        ("cost", style.money("Upkeep in the period", currency), False),
        ("available_time", style.measured("Available", problem.time_unit, "time"), True),
        ("out_of_control_share", "Out of control (of running time)", False),
        ("profit", style.money("Profit of the whole plan", currency), True)
        if solved
        else ("expected_failures", "Breakdowns in the period (expected)", False),
    ]
    figure.set_size_inches(9, 6.6)
    place = f"{style.label(table.machine)} in {style.label(table.period)}"
    place += "" if table.opening_age is None else f", from age {table.opening_age:,g}"
    style.set_title(figure, f"Each PM pattern of {place}", problem.name)
    spend, many = np.array([row.pm for row in rows]), len(rows) > _MANY
    for axes, (name, axis, more) in zip(figure.subplots(2, 2).flat, panels, strict=True):
        values = np.array([getattr(row, name) for row in rows], dtype=float)
        tied = np.isclose(values, (np.nanmax if more else np.nanmin)(values), rtol=1e-9, atol=0)
        best = int(np.where(tied, spend, np.inf).argmin())
        size = 0.6 if many else 4.5
        axes.plot(spend, values, "o", color=style.BLUE, alpha=0.6, ms=size, mew=0, rasterized=many)
        axes.plot(spend[best], values[best], "o", color=style.RED, markersize=7)
        roster = f" ({rows[best].roster})" if rows[best].roster else ""
        choice = style.label(pattern_text(rows[best].levels) + roster, 44)
        axes.set_title(f"Best: {choice}", color=style.RED)
        axes.set(xlabel=style.money("Expected PM spend in the period", currency), ylabel=axis)
        axes.locator_params(axis="x", nbins=6)
        style.plain_numbers(axes.xaxis, axes.yaxis)
        if name == "out_of_control_share":
            style.percentages(axes.yaxis)

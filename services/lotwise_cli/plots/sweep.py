"""A sweep: the profit, and the PM spend that goes with it."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from lotwise import Problem
from lotwise.data.arrays import Floats
from lotwise.studies.answers import Sweep, SweepPoint
from lotwise_cli.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MONEY = ("budget", "price", "cost")
_TIMES = ("time", "length", "duration", "scale", "mean", "median", "_age", "interval")
_UNITS = ("demand", "stock", "backlog", "lot", "multiple")


def draw_sweep(figure: "Figure", problem: Problem, sweep: Sweep) -> None:
    points = sorted(sweep.points, key=lambda point: point.value)
    values = [point.value for point in points]
    figure.set_size_inches(8.5, 6)
    profit, spend = figure.subplots(2, sharex=True, height_ratios=[2, 1])
    style.set_title(figure, "The best plan as one input varies", problem.name)
    _draw_profit(profit, points)
    profit.set_ylabel(style.money("Profit", problem.currency))
    pm = _series(point.breakdown.pm if point.breakdown else None for point in points)
    spend.plot(values, pm, "o-", color=style.GREEN, markersize=4)
    spend.set(xlabel=_axis(problem, sweep), ylabel=style.money("PM spend", problem.currency))
    if all(value == round(value) for value in values):
        spend.locator_params(axis="x", integer=True)
    style.plain_numbers(profit.yaxis, spend.yaxis, spend.xaxis)


def _draw_profit(axes: "Axes", points: Sequence[SweepPoint]) -> None:
    values = [point.value for point in points]
    planned = _series(point.profit for point in points)
    axes.plot(values, planned, "o-", color=style.BLUE, markersize=4, label="Planned")
    if any(point.status == "feasible" for point in points):
        bounds = _series(point.bound for point in points)
        axes.plot(values, bounds, "_:", color=style.BLUE, label="No plan earns more")
    if any(runs := [point.simulation for point in points]):
        mean, low, high = (
            _series(getattr(run.profit, name) if run else None for run in runs)
            for name in ("mean", "p05", "p95")
        )
        axes.plot(values, mean, "s-", color=style.RED, markersize=4, label="Simulated mean")
        axes.fill_between(values, low, high, color=style.RED, alpha=0.12, label="90% of runs")
    if missing := [point.value for point in points if point.profit is None]:
        floor = axes.get_xaxis_transform()
        axes.plot(missing, [0.04] * len(missing), "kx", transform=floor, label="No plan")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=5)


def _series(values: Iterable[float | None]) -> Floats:
    return np.array(list(values), dtype=float)


def _axis(problem: Problem, sweep: Sweep) -> str:
    name = style.label(sweep.vary, 60)
    if sweep.mode == "scale":
        return f"{name} (times its value in the problem)"
    if sweep.vary.endswith("_per_time"):
        return f"{style.money(name, problem.currency)[:-1]} per unit of time)"
    if sweep.vary.endswith(_MONEY):
        return style.money(name, problem.currency)
    if sweep.vary.endswith(_TIMES):
        return style.measured(name, problem.time_unit, "time")
    if sweep.vary.endswith(".rate"):
        return f"{name} (units per {style.label(problem.time_unit or 'unit of time')})"
    return f"{name} (units)" if sweep.vary.endswith(_UNITS) else name

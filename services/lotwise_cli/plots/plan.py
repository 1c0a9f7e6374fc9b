"""A plan: when each PM falls, how likely the lots are finished, and what is made."""

from collections import defaultdict
from typing import TYPE_CHECKING, Any

import numpy as np

from lotwise import Problem, Result
from lotwise.formulation.plant import arrange
from lotwise_cli.figures import money_format
from lotwise_cli.plots import style
from lotwise_cli.plots.chance import draw_chance

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARKERS = "osD^vP"


def draw_plan(figure: "Figure", problem: Problem, result: Result) -> None:
    assert result.profit is not None
    band = min(0.9 + 0.22 * len(problem.machines), 5)
    figure.set_size_inches(min(8 + 0.12 * len(problem.periods), 16), 2 * band + 3.8)
    upkeep, chance, lots = figure.subplots(3, sharex=True, height_ratios=[band, band, 3])
    profit = money_format([result.profit])(result.profit)
    currency = style.label(result.currency or "")
    style.set_title(figure, f"Expected profit {profit} {currency}".rstrip(), result.name)
    _draw_pm(upkeep, problem, result)
    chances = [np.nan if row.idle else row.completion_probability for row in result.maintenance]
    draw_chance(chance, problem, chances)
    _draw_lots(lots, problem, result)
    style.name_ticks(lots.xaxis, [period.id for period in problem.periods])
    lots.set(xlabel="Period", xlim=(-0.5, len(problem.periods) - 0.5))


def _draw_pm(axes: "Axes", problem: Problem, result: Result) -> None:
    periods, machines = len(problem.periods), len(problem.machines)
    places: defaultdict[str, list[tuple[float, int]]] = defaultdict(list)
    for cell, row in enumerate(result.maintenance):
        for slot, level in enumerate(row.levels, 1):
            along = cell % periods - 0.5 + slot / (len(row.levels) + 1)
            places[level].append((along, cell // periods))
    costs = {level.id: level.cost for machine in problem.machines for level in machine.pm_levels}
    slots = max(len(row.levels) for row in result.maintenance) + 1
    size = float(np.clip(500 / (periods * slots), 2.5, 8))
    entries: list[tuple[Any, str]] = []
    for rank, level in enumerate(sorted(places, key=costs.__getitem__, reverse=True)):
        named = rank < len(_MARKERS)
        (line,) = axes.plot(
            *zip(*places[level], strict=True),
            _MARKERS[rank] if named else ".",
            color=style.COLOURS[rank] if named and costs[level] else style.GREY,
            markersize=size,
        )
        entries += [(line, level if named else "others")] * (rank <= len(_MARKERS))
    if idle := [cell for cell, row in enumerate(result.maintenance) if row.idle]:
        machine, period = np.divmod(idle, periods)
        entries.append((axes.plot(period, machine, "x", color=style.INK)[0], "idle or shut"))
    if entries:
        style.legend_beside(axes, entries)
    style.name_ticks(axes.yaxis, [machine.id for machine in problem.machines])
    axes.vlines(np.arange(1, periods) - 0.5, -0.5, machines - 0.5, style.GREY, linewidth=0.5)
    axes.set(title="PM level in each slot", ylabel="Machine", ylim=(machines - 0.5, -0.5))
    axes.grid(visible=False, axis="x")


def _draw_lots(axes: "Axes", problem: Problem, result: Result) -> None:
    column = {period.id: index for index, period in enumerate(problem.periods)}
    made: defaultdict[str, Any] = defaultdict(lambda: np.zeros(len(column)))
    for lot in result.lots:
        made[lot.product][column[lot.period]] += lot.quantity
    largest = sorted(made, key=lambda product: -made[product].sum())
    layers = [(name, made[name], c) for name, c in zip(largest, style.COLOURS, strict=False)]
    if others := largest[len(layers) :]:
        layers.append((f"{len(others):,} more", sum(made[name] for name in others), style.GREY))
    positions, below = np.arange(len(column)), np.zeros(len(column))
    entries: list[tuple[Any, str]] = []
    for name, amounts, colour in layers:
        entries.append((axes.bar(positions, amounts, 0.7, bottom=below, color=colour), name))
        below = below + amounts
    demand = arrange(problem).products.demand.sum(axis=0)
    line = axes.hlines(demand, positions - 0.45, positions + 0.45, style.INK)
    style.legend_beside(axes, [(line, "all demand"), *reversed(entries)])
    style.plain_numbers(axes.yaxis)
    axes.set(title="Lots, by product", ylabel="Made (units)")
    axes.set_ylim(0, 1.06 * max(below.max(), demand.max()) or 1)
    axes.grid(visible=False, axis="x")

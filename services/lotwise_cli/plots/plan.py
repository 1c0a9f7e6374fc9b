"""A plan: when PM falls, how machines age, how likely the lots are finished, and what is made."""

from collections import defaultdict
from typing import TYPE_CHECKING, Any

import numpy as np

from lotwise import Problem, Result
from lotwise.data.problem import NO_PM
from lotwise_cli.figures import money_format
from lotwise_cli.plots import style
from lotwise_cli.plots.ages import draw_ages, panel_heights
from lotwise_cli.plots.chance import draw_chance

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARKERS = "osD^vP"


def draw_plan(figure: "Figure", problem: Problem, result: Result) -> None:
    assert result.profit is not None
    band, ages = min(0.9 + 0.22 * len(problem.machines), 5), panel_heights(problem)
    figure.set_size_inches(min(8 + 0.12 * len(problem.periods), 16), 2 * band + sum(ages) + 3.8)
    heights = [band, *ages, band, 3]
    upkeep, *wear, chance, lots = figure.subplots(len(heights), sharex=True, height_ratios=heights)
    profit = money_format([result.profit])(result.profit)
    currency = style.label(result.currency or "")
    style.set_title(figure, f"Expected profit {profit} {currency}".rstrip(), result.name)
    draw_ages(wear, problem, result, _draw_pm(upkeep, problem, result))
    chances = [np.nan if row.idle else row.completion_probability for row in result.maintenance]
    draw_chance(chance, problem, chances)
    _draw_lots(lots, problem, result)
    style.name_ticks(lots.xaxis, [period.id for period in problem.periods])
    lots.set(xlabel="Period", xlim=(-0.5, len(problem.periods) - 0.5))


def _draw_pm(axes: "Axes", problem: Problem, result: Result) -> dict[str, dict[str, Any]]:
    """Returns how each level is marked."""
    periods, machines = len(problem.periods), len(problem.machines)
    places = _slots_by_level(problem, result)
    costs = {level.id: level.cost for machine in problem.machines for level in machine.pm_levels}
    slots = max(len(row.levels) for row in result.maintenance) + 1
    size = float(np.clip(500 / (periods * slots), 2.5, 8))
    marks: dict[str, dict[str, Any]] = {}
    entries: list[tuple[Any, str]] = []
    for rank, level in enumerate(sorted(places, key=costs.__getitem__, reverse=True)):
        named = rank < len(_MARKERS)
        marks[level] = {
            "marker": _MARKERS[rank] if named else ".",
            "color": style.COLOURS[rank] if named and costs[level] else style.GREY,
            "markersize": size,
            "linestyle": "",
            "clip_on": False,
            "zorder": 3,
        }
        (line,) = axes.plot(*zip(*places[level], strict=True), **marks[level])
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
    return marks


def _slots_by_level(problem: Problem, result: Result) -> dict[str, list[tuple[float, int]]]:
    places: defaultdict[str, list[tuple[float, int]]] = defaultdict(list)
    for cell, row in enumerate(result.maintenance):
        machine, period = divmod(cell, len(problem.periods))
        carried, count = problem.machines[machine].wear == "carried", len(row.levels)
        for slot, level in enumerate(row.levels):
            along = slot / count if carried else (slot + 1) / (count + 1)
            if not (carried and level == NO_PM):
                places[level].append((period - 0.5 + along, machine))
    return places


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
    demand = np.sum([np.full(len(column), each.demand) for each in problem.products], axis=0)
    line = axes.hlines(demand, positions - 0.45, positions + 0.45, style.INK)
    style.legend_beside(axes, [(line, "all demand"), *reversed(entries)])
    style.plain_numbers(axes.yaxis)
    axes.set(title="Lots, by product", ylabel="Made (units)")
    axes.set_ylim(0, 1.06 * max(below.max(), demand.max()) or 1)
    axes.grid(visible=False, axis="x")

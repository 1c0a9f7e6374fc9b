"""A simulation: how the profit is spread, and where the lots go unfinished."""

from typing import TYPE_CHECKING

from lotwise import Problem
from lotwise.checks.inputs.wording import counted
from lotwise.studies.answers import Simulation
from lotwise_cli.figures import money_format
from lotwise_cli.plots import style
from lotwise_cli.plots.chance import draw_chance

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def draw_simulation(figure: "Figure", problem: Problem, simulation: Simulation) -> None:
    band = min(0.6 + 0.22 * len(problem.machines), 5)
    figure.set_size_inches(9, band + 5.2)
    spread, chance = figure.subplots(2, height_ratios=[3.4, band])
    style.set_title(figure, f"The plan in {counted(simulation.runs, 'run')}", problem.name)
    _draw_spread(spread, simulation)
    spread.set(xlabel=style.money("Profit", problem.currency), ylabel="Share of runs")
    draw_chance(chance, problem, [row.completion_probability for row in simulation.maintenance])
    style.name_ticks(chance.xaxis, [period.id for period in problem.periods])
    chance.set_xlabel("Period")


def _draw_spread(axes: "Axes", simulation: Simulation) -> None:
    bins, profit = simulation.histogram, simulation.profit
    axes.bar(
        [(each.low + each.high) / 2 for each in bins],
        [each.runs / simulation.runs for each in bins],
        bins[0].high - bins[0].low if len(bins) > 1 else 1,
        color=style.COLOURS[4],
        edgecolor="white",
    )
    spell = money_format([profit.planned or 0.0, profit.p05, profit.mean])
    for name, amount, colour, dashes in (
        ("Worst 5% below", profit.p05, style.RED, ":"),
        ("Mean", profit.mean, style.RED, "-"),
        ("Planned", profit.planned, style.INK, "--"),
    ):
        if amount is not None:
            axes.axvline(amount, color=colour, linestyle=dashes, label=f"{name} {spell(amount)}")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3)
    axes.locator_params(axis="x", nbins=7)
    style.plain_numbers(axes.xaxis)
    style.percentages(axes.yaxis)

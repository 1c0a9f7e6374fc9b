"""A comparison: each plan's profit, and the terms that the gain comes from."""

from typing import TYPE_CHECKING

import numpy as np

from lotwise import Problem
from lotwise.studies.answers import Comparison
from lotwise_cli.figures import money_format
from lotwise_cli.plots import style
from lotwise_cli.studies.words import STRATEGY_NAMES, percent, status_text, terms_in_use

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def draw_comparison(figure: "Figure", problem: Problem, comparison: Comparison) -> None:
    figure.set_size_inches(9, 6.6)
    profits, terms = figure.subplots(2, height_ratios=[2, 3])
    style.set_title(figure, "What planning together gains", problem.name)
    _draw_profits(profits, problem, comparison)
    _draw_terms(terms, problem, comparison)


def _draw_profits(axes: "Axes", problem: Problem, comparison: Comparison) -> None:
    strategies = comparison.strategies
    profits = [each.profit or 0.0 for each in strategies.values()]
    spell = money_format(profits)
    bars = axes.barh([STRATEGY_NAMES[name] for name in strategies], profits, color=style.COLOURS)
    labels = [
        status_text(each.status)
        if each.profit is None
        else spell(each.profit) + (f" (gain {percent(each.gain)})" if each.gain else "")
        for each in strategies.values()
    ]
    axes.bar_label(bars, labels, padding=4)
    axes.margins(x=0.4)
    axes.invert_yaxis()
    axes.set_xlabel(style.money("Expected profit", problem.currency))
    axes.grid(visible=False, axis="y")
    style.plain_numbers(axes.xaxis)


def _draw_terms(axes: "Axes", problem: Problem, comparison: Comparison) -> None:
    separate = [
        (STRATEGY_NAMES[name], each.gain_by_term, colour)
        for (name, each), colour in zip(comparison.strategies.items(), style.COLOURS, strict=False)
        if each.gain_by_term and name != "integrated"
    ]
    terms = terms_in_use([gain for _, gain, _ in separate])
    for place, (name, gain, colour) in enumerate(separate):
        gains = [getattr(gain, term) for term in terms]
        width = 0.8 / len(separate)
        positions = np.arange(len(gains)) - 0.4 + (place + 0.5) * width
        axes.bar(positions, gains, width, color=colour, label=name)
    if separate:
        axes.legend(title="Against", alignment="left")
    axes.axhline(0, color=style.INK, linewidth=0.8)
    axes.set_title("Where the gain comes from: above 0, the integrated plan does better")
    axes.set(xlabel="Term of the profit", ylabel=style.money("Gain", problem.currency))
    axes.grid(visible=False, axis="x")
    style.name_ticks(axes.xaxis, list(terms.values()))
    style.plain_numbers(axes.yaxis)

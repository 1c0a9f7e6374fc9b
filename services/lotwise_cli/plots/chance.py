"""The chance that each machine finishes each period's lots, as a map."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from lotwise import Problem
from lotwise_cli.figures import chance_text
from lotwise_cli.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_SPELT = 13


def draw_chance(axes: "Axes", problem: Problem, chances: Sequence[float]) -> None:
    """`chances` are by cell; NaN leaves one blank."""
    table = np.reshape(chances, (len(problem.machines), len(problem.periods)))
    image = axes.imshow(table, "YlOrRd_r", vmin=0, vmax=1, aspect="auto", interpolation="nearest")
    if max(table.shape) <= _MOST_SPELT:
        for machine, period in np.argwhere(~np.isnan(table)).tolist():
            chance = table[machine, period]
            colour = style.INK if chance > 0.35 else "white"
            axes.text(period, machine, chance_text(chance), ha="center", va="center", color=colour)
    else:
        bar = axes.figure.colorbar(image, cax=axes.inset_axes((1.015, 0, 0.015, 1)))
        style.percentages(bar.ax.yaxis)
    style.name_ticks(axes.yaxis, [machine.id for machine in problem.machines])
    axes.set(title="Chance that the lots are finished", ylabel="Machine")
    axes.grid(visible=False)

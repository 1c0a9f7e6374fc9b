"""Each carried machine's virtual age over time: it rises with work, and drops at each PM."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from lotwise import Machine, Maintenance, Problem, Result
from lotwise.data.offers import offers
from lotwise.data.problem import NO_PM
from lotwise.wear.carried import ages_at_slots
from lotwise_cli.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# More machines than this share one panel.
_MOST_PANELS = 10
_SHADES = {"idle or shut": "#E4E4E4", "dearer roster": "#FCEBC8"}

Marks = Mapping[str, Mapping[str, Any]]
"""By PM level, the arguments with which to plot it."""


def panel_heights(problem: Problem) -> list[float]:
    """In inches; none for a plant without carried machines."""
    count = sum(machine.wear == "carried" for machine in problem.machines)
    return [3.5] if count > _MOST_PANELS else [1.5 if count <= 3 else 1.0] * count


def draw_ages(panels: Sequence["Axes"], problem: Problem, result: Result, marks: Marks) -> None:
    if not panels:
        return
    carried = [machine for machine in problem.machines if machine.wear == "carried"]
    own_panel, legend = len(panels) == len(carried), {}
    for index, machine in enumerate(carried):
        axes = panels[index if own_panel else 0]
        rows = [row for row in result.maintenance if row.machine == machine.id]
        _draw_path(axes, machine, rows, marks, width=1.3 if own_panel else 0.4)
        if machine.max_age is not None:
            limits, edges = np.full(len(rows), machine.max_age), np.arange(len(rows) + 1) - 0.5
            legend["max_age"] = axes.stairs(limits, edges, baseline=None, color=style.RED, ls="--")
        if own_panel:
            legend |= _shade(axes, problem, machine, rows)
        axes.set_ylabel(style.label(machine.id, 14) if own_panel else "All machines")
    for axes in panels:
        axes.set_ylim(0, 1.12 * axes.dataLim.ymax or 1)
        axes.grid(visible=False, axis="x")
        style.plain_numbers(axes.yaxis)
    panels[0].set_title(style.measured("Age", problem.time_unit, "working time"))
    if legend:
        style.legend_beside(panels[0], [(handle, name) for name, handle in legend.items()])


def _draw_path(
    axes: "Axes", machine: Machine, rows: list[Maintenance], marks: Marks, *, width: float
) -> None:
    path, services = [], defaultdict(list)
    for period, row in enumerate(rows):
        ages = ages_at_slots(machine, row.working_time or 0, row.levels, row.opening_age or 0)
        for slot, (level, (before, after)) in enumerate(zip(row.levels, ages, strict=True)):
            along = period - 0.5 + slot / len(ages)
            path += [(along, before), (along, after)]
            if level != NO_PM:
                services[level].append((along, before))
    path.append((len(rows) - 0.5, rows[-1].closing_age or 0))
    axes.plot(*zip(*path, strict=True), color=style.INK, linewidth=width)
    for level, places in services.items():
        axes.plot(*zip(*places, strict=True), **marks[level])


def _shade(
    axes: "Axes", problem: Problem, machine: Machine, rows: list[Maintenance]
) -> dict[str, Any]:
    """Returns what the legend should show."""
    shown = {}
    for period, row in enumerate(rows):
        costs = {offer.roster: offer.cost for offer in offers(problem, machine, period)}
        if row.idle or costs[row.roster] > min(costs.values()):
            name = "idle or shut" if row.idle else "dearer roster"
            shown[name] = axes.axvspan(
                period - 0.5, period + 0.5, color=_SHADES[name], lw=0, zorder=0
            )
    return shown

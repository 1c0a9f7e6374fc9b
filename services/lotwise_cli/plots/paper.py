"""The questions of the paper's Figures 2 to 6, answered on its data in both accountings."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from lotwise.studies.answers import Sweep
from lotwise.studies.patterns import PatternTable
from lotwise_cli.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# In the second problem, a nonconforming unit sells for this share of a good one's price.
PRICE_SHARE = 0.25

_LOOKS = {"exact": (style.BLUE, "o"), "published": (style.ORANGE, "x")}
_SPEND = "Expected PM spend in the period (money)"


@dataclass(frozen=True)
class Findings:
    """The studies behind the figures, in one accounting."""

    first_patterns: PatternTable
    second_patterns: PatternTable  # with their profits
    prices: Sweep  # nonconforming_price, scaled
    slots: Sweep


ByAccounting = Mapping[str, Findings]
_Points = Callable[[Findings], Sequence[tuple[float, Any]]]


def _failures(figure: "Figure", found: ByAccounting) -> None:
    shifts, failures = _panels(
        figure, "Figure 2: PM against loss of control and breakdowns (problem 1)", 2
    )
    _plot(shifts, found, lambda f: _by_spend(f.first_patterns, "shift_probability"))
    _plot(failures, found, lambda f: _by_spend(f.first_patterns, "expected_failures"))
    shifts.set(xlabel=_SPEND, ylabel="Chance of going out of control")
    failures.set(xlabel=_SPEND, ylabel="Breakdowns in the period (expected)")
    style.percentages(shifts.yaxis)


def _profit(figure: "Figure", found: ByAccounting) -> None:
    (axes,) = _panels(figure, "Figure 3: the profit of each PM pattern (problem 2)", 1)
    _plot(axes, found, lambda f: _by_spend(f.second_patterns, "profit"))
    for accounting, findings in found.items():
        spend, profit = zip(*sorted(_by_spend(findings.second_patterns, "profit")), strict=True)
        best, colour = list(accumulate(profit, max)), _LOOKS[accounting][0]
        axes.step(spend, best, where="post", color=colour, linewidth=1)
    axes.set(xlabel=_SPEND, ylabel="Profit (money)", title="Lines: the best within each pm_budget")
    axes.legend(title="Accounting", alignment="left", loc="lower left", ncols=2)


def _time_and_quality(figure: "Figure", found: ByAccounting) -> None:
    def in_control(findings: Findings) -> list[tuple[float, float]]:
        return [(row.pm, 1 - row.out_of_control_share) for row in findings.second_patterns.patterns]

    time, quality = _panels(figure, "Figure 4: PM against time and quality (problem 2)", 2)
    _plot(time, found, lambda f: _by_spend(f.second_patterns, "available_time"))
    _plot(quality, found, in_control)
    time.set(xlabel=_SPEND, ylabel="Available time (months)")
    quality.set(xlabel=_SPEND, ylabel="In control (of running time)")
    style.percentages(quality.yaxis)


def _prices(figure: "Figure", found: ByAccounting) -> None:
    def change(findings: Findings, term: str) -> list[tuple[float, float]]:
        amounts = {p.value: getattr(p.breakdown, term) for p in findings.prices.points}
        return [(PRICE_SHARE * value, each / amounts[1] - 1) for value, each in amounts.items()]

    profit, spend = _panels(figure, "Figure 5: the price of nonconforming units (problem 2)", 2)
    _plot(profit, found, lambda f: change(f, "profit"), "-")
    _plot(spend, found, lambda f: change(f, "pm"), "-")
    for axes, name in ((profit, "Profit"), (spend, "PM spend")):
        axes.set_xlabel("Nonconforming price (share of the full price)")
        axes.set_ylabel(f"{name} (change from a price of 25%)")
        style.percentages(axes.xaxis, axes.yaxis)


def _slots(figure: "Figure", found: ByAccounting) -> None:
    (axes,) = _panels(figure, "Figure 6: how often to inspect and maintain (problem 2)", 1)
    _plot(axes, found, lambda f: [(point.value, point.profit) for point in f.slots.points], "-")
    axes.set(xlabel="Inspection and PM slots in the period", ylabel="Highest profit (money)")


FIGURES = {2: _failures, 3: _profit, 4: _time_and_quality, 5: _prices, 6: _slots}


def _panels(figure: "Figure", title: str, count: int) -> list["Axes"]:
    figure.set_size_inches(8.5, 3.8)
    style.set_title(figure, title)
    return list(figure.subplots(1, count, squeeze=False).flat)


def _by_spend(table: PatternTable, name: str) -> list[tuple[float, Any]]:
    return [(row.pm, getattr(row, name)) for row in table.patterns]


def _plot(axes: "Axes", found: ByAccounting, points: _Points, line: str = "") -> None:
    for accounting, findings in found.items():
        colour, marker = _LOOKS[accounting]
        across, up = zip(*points(findings), strict=True)
        axes.plot(across, up, marker + line, color=colour, markersize=5, label=accounting)
    axes.legend(title="Accounting", alignment="left")
    style.plain_numbers(axes.xaxis, axes.yaxis)

"""How all pictures look, and how users' text goes into them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from lotwise_cli.terminal import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which the colour-blind can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7", "#F0E442")
BLUE, ORANGE, GREEN, RED = COLOURS[:4]
GREY, INK = "#B0B0B0", "#222222"

STYLE: dict[str, Any] = {
    "text.parse_math": False,  # An id or a currency may hold dollar signs.
    "svg.fonttype": "none",
    "svg.hashsalt": "lotwise",
    "savefig.dpi": 120,
    "font.size": 9.5,
    "figure.titlesize": 12,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "grid.color": "#E8E8E8",
    "legend.frameon": False,
}

_MOST_TICKS = 26


def label(text: str, longest: int = 24) -> str:
    text = printable(text)
    return text if len(text) <= longest else text[: longest - 1] + "…"


def measured(name: str, unit: str | None, default: str) -> str:
    return f"{name} ({label(unit or default)})"


def money(name: str, currency: str | None) -> str:
    return measured(name, currency, "money")


def set_title(figure: "Figure", title: str, name: str | None = None) -> None:
    figure.suptitle(f"{label(name, 45)}: {title[0].lower()}{title[1:]}" if name else title)


def plain_numbers(*axes: "Axis") -> None:
    """Whole figures with thousands separators, where matplotlib would use an offset."""
    for axis in axes:
        axis.set_major_formatter(lambda value, _: f"{round(value, 12) or 0:,.10g}")


def percentages(*axes: "Axis") -> None:
    for axis in axes:
        axis.set_major_formatter(lambda value, _: f"{round(100 * value, 9) or 0:,.6g}%")


def name_ticks(axis: "Axis", names: Sequence[str]) -> None:
    """A name at 0, 1, 2 and so on, or at as many of them as fit."""
    positions = range(0, len(names), -(-len(names) // _MOST_TICKS))
    labels = [label(names[position], 18) for position in positions]
    is_x = axis is axis.axes.xaxis
    crowded = is_x and len(labels) * (max(map(len, labels)) + 1) > 70
    slant: dict[str, Any] = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"}
    axis.set_ticks(positions, labels, **(slant if crowded else {}))


def legend_beside(axes: "Axes", entries: Sequence[tuple[Any, str]], title: str = "") -> None:
    """The labels are given, as matplotlib would skip any of its own that start with `_`."""
    handles, labels = [handle for handle, _ in entries], [label(text) for _, text in entries]
    axes.legend(
        handles, labels, title=title, alignment="left", loc="upper left", bbox_to_anchor=(1, 1)
    )

"""The main tables and their chart: the search beside the baselines."""

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from benchmarks import methods
from benchmarks.methods import Run, measure
from benchmarks.page import duration, money, percent, update_table
from benchmarks.problems import ROOT, TIME_LIMITS, Entry, chosen, entry, wanted, with_options
from lotwise.checks.space import plan_count, spell_count

_MOST_ENUMERATED = 1_000_000


# The lots of a separate plan are proven to this gap, which is small beside the differences.
_SEPARATE_GAP = 0.002
_HEADER = ["Problem", "Limit", "Best known before", "Profit", "Gap", "Time", "Within 2%", "Memory"]


def measure_plants() -> None:
    entries = _entries(carried=False)
    runs = {e.name: measure(methods.search, e.problem) for e in entries}
    update_table("search", _HEADER, (_search_row(e, runs[e.name]) for e in entries))
    if not wanted:
        _draw({name: run for name, run in runs.items() if name.startswith("plant")})


def measure_shops() -> None:
    header = ["Problem", "Together", "PM first", "Gain", "Fixed interval", "Gain"]
    for each in _entries(carried=True):
        run = measure(methods.search, each.problem)
        update_table("shops", _HEADER, [_search_row(each, run)])
        update_table("separate", header, [_separate_row(each, run)])


def measure_baselines() -> None:
    header = ["Problem", "Textbook profit", "Gap", "Time", "Enumeration profit", "Gap", "Time"]
    update_table("baselines", header, map(_baseline_row, _entries(carried=False)))


def _entries(*, carried: bool) -> list[Entry]:
    names = (name for name in chosen(TIME_LIMITS) if name.startswith("shop") == carried)
    return list(filter(None, map(entry, names)))


def _separate_row(entry: Entry, together: Run) -> list[str]:
    row, problem = (
        [f"`{entry.name}`", money(together.profit)],
        with_options(entry.problem, gap=_SEPARATE_GAP),
    )
    for name in ("maintenance_first", "fixed_interval"):
        run = methods.separately(name, together, problem)
        row += [money(run.profit), _gain(together, run)]
    return row


def _gain(together: Run, apart: Run) -> str:
    """Over the best that the separate PM could earn, and over what it was found to."""
    if together.profit is None or apart.profit is None or apart.gap is None:
        return "–"
    gain = together.profit / apart.profit
    return f"{gain / (1 + apart.gap) - 1:.2%} to {gain - 1:.2%}".replace("-", "−")


def _search_row(entry: Entry, run: Run) -> list[str]:
    near = next((seconds for seconds, gap in run.gaps if gap <= 0.02), None)
    known = "–" if entry.best_known is None else money(entry.best_known)
    limit, memory = f"{entry.problem.options.time_limit:g} s", f"{run.megabytes:.0f} MB"
    return [f"`{entry.name}`", limit, known, *_cells(run), duration(near), memory]


def _baseline_row(entry: Entry) -> list[str]:
    row, plans = _cells(measure(methods.textbook, entry.problem)), plan_count(entry.problem)
    if plans > _MOST_ENUMERATED:
        return [f"`{entry.name}`", *row, f"refused: {spell_count(plans)} plans", "–", "–"]
    return [f"`{entry.name}`", *row, *_cells(measure(methods.enumeration, entry.problem))]


def _cells(run: Run) -> list[str]:
    return [money(run.profit), percent(run.gap), duration(run.seconds)]


def _draw(runs: dict[str, Run]) -> None:
    figure = Figure(figsize=(8, 4.2), layout="constrained")
    axes = figure.subplots()
    for name, run in runs.items():
        seconds, gaps = zip(*((time, max(gap, 1e-5)) for time, gap in run.gaps), strict=True)
        (line,) = axes.step(seconds, gaps, where="post")
        end = seconds[-1], gaps[-1]
        axes.annotate(
            name, end, (5, 0), textcoords="offset points", va="center", color=line.get_color()
        )
    axes.set(xscale="log", yscale="log", xlim=(0.2, 900), ylim=(7e-6, 1))
    axes.set(xlabel="Time on two cores (s)", ylabel="Proven gap")
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{100 * value:g}%"))
    axes.grid(alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(ROOT / "docs/images/gap-against-time.png", dpi=110)

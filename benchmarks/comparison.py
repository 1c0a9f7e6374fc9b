"""The main table and its chart: the search beside the baselines."""

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from benchmarks import methods
from benchmarks.methods import Run, measure
from benchmarks.page import duration, money, percent, write_table
from benchmarks.problems import ROOT, TIME_LIMITS, Entry, entry
from lotwise.checks.space import plan_count, spell_count

_MOST_ENUMERATED = 1_000_000


def compare() -> None:
    entries = list(filter(None, map(entry, TIME_LIMITS)))
    runs = {e.name: measure(methods.search, e.problem) for e in entries}
    header = [
        "Problem",
        "Limit",
        "Best known before",
        "Profit",
        "Gap",
        "Time",
        "Within 2%",
        "Memory",
    ]
    write_table("search", header, (_search_row(e, runs[e.name]) for e in entries))
    _draw({name: run for name, run in runs.items() if name.startswith("plant")})
    header = ["Problem", "Textbook profit", "Gap", "Time", "Enumeration profit", "Gap", "Time"]
    write_table("baselines", header, map(_baseline_row, entries))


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

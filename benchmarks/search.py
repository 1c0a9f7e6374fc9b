"""The search on each family of problems, and its chart."""

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from benchmarks.page import duration, gap_in_money, memory, money, percent, target, write_row
from benchmarks.problems import HARD, LARGE, PLANTS, ROOT, SHOPS, Entry, asked, at_hand, entry
from benchmarks.processes import Run
from benchmarks.runs import run_of

_HEADER = [
    *("Problem", "Limit", "Best known before", "Profit", "Gap", "In money", "Target"),
    *("Time", "Within 2%", "Memory"),
]


def measure_plants() -> None:
    entries = list(map(entry, at_hand(PLANTS)))
    for each in entries:
        write_search_row(each)
    if not asked.rows and not asked.is_trial:
        _draw({e.name: run_of(e, "search") for e in entries if e.name.startswith("plant")})


def measure_shops() -> None:
    for name in at_hand(SHOPS):
        write_search_row(entry(name))


def measure_hard() -> None:
    for name in at_hand(HARD):
        write_search_row(entry(name))


def measure_large() -> None:
    for name in at_hand(LARGE):
        write_search_row(entry(name))


def write_search_row(entry: Entry) -> None:
    run = run_of(entry, "search")
    known = "–" if entry.best_known is None else money(entry.best_known)
    row = [f"`{entry.name}`", f"{entry.problem.options.time_limit:g} s", known, money(run.profit)]
    row += [percent(run.gap), gap_in_money(run.profit, run.bound), _verdict(entry, run)]
    row += [duration(run.seconds), duration(run.seconds_to(0.02)), memory(run.megabytes)]
    table = "search" if entry.name in PLANTS else "shops" if entry.name in SHOPS else "hard"
    write_row(table, _HEADER, row)


def _verdict(entry: Entry, run: Run) -> str:
    if entry.target is None:
        return target(None)
    met = run.gap is not None and run.gap <= entry.target
    return target(entry.target) + ("" if met else ", missed")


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

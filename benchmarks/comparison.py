"""The search beside the baselines, on the same cores and in the same time."""

from collections.abc import Sequence

from benchmarks import methods
from benchmarks.page import (
    PAGE,
    duration,
    gap_in_money,
    has_mark,
    memory,
    money,
    percent,
    write_row,
)
from benchmarks.problems import GOALS, HARD, PLANTS, ROOT, SCRAP, SHOPS, Entry, at_hand, entry
from benchmarks.processes import Run, measure
from benchmarks.runs import run_of
from benchmarks.search import write_search_row

_HEADLINE = ("plant-s", "plant-m", "plant-l", "shop-m", "big-lots-m", "pool-l", "scrap-plant")
_TITLES = {
    "maintenance_first": "PM first",
    "production_first": "Most time",
    "fixed_interval": "Fixed interval",
}


def measure_headline() -> None:
    """The README's table. Its runs fill their rows of the other tables too."""
    header = ["Plant", "Products × periods × machines", "Time", "Gap", "In money"]
    header += ["The MIP earns", "The MIP's gap", "PM first earns"]
    for each in map(entry, at_hand(_HEADLINE)):
        own = run_of(each, "search")
        row = [f"`{each.name}`", each.size, duration(own.seconds), percent(own.gap)]
        row += [gap_in_money(own.profit, own.bound)]
        if each.name not in SCRAP:
            write_search_row(each)
        _write_separate_row(each)
        if each.is_carried:
            row += ["does not apply", "–"]
        else:
            _write_mip_row(each)
            row += [_against(own, run_of(each, "mip")), percent(run_of(each, "mip").gap)]
        row += [_against(own, run_of(each, "maintenance_first"))]
        for page in (PAGE, ROOT / "README.md"):
            if has_mark("headline", page):
                write_row("headline", header, row, page)


def measure_mip() -> None:
    for each in map(entry, at_hand(GOALS)):
        if not each.is_carried:
            _write_mip_row(each)


def measure_separate() -> None:
    for each in map(entry, at_hand(PLANTS | SHOPS | HARD)):
        if any(machine.pm_levels for machine in each.problem.machines):
            _write_separate_row(each)


def measure_gains() -> None:
    for name in at_hand(SCRAP):
        _write_separate_row(entry(name))


def measure_paper() -> None:
    header, problem = ["Method", "Profit", "Gap", "Time"], entry("paper-1").problem
    for name, method in ("Big M", methods.textbook), ("Enumeration", methods.enumeration):
        run = measure(method, problem)
        write_row(
            "paper", header, [name, money(run.profit), percent(run.gap), duration(run.seconds)]
        )


def _write_mip_row(entry: Entry) -> None:
    run = run_of(entry, "mip")
    header = ["Problem", "Limit", "Profit", "Bound", "Gap", "In money", "Time", "Memory"]
    row = [f"`{entry.name}`", f"{entry.problem.options.time_limit:g} s", money(run.profit)]
    row += ["–" if run.bound is None else money(run.bound), percent(run.gap)]
    row += [gap_in_money(run.profit, run.bound), duration(run.seconds), memory(run.megabytes)]
    write_row("mip", header, row)


def _write_separate_row(entry: Entry) -> None:
    if entry.name in SCRAP:
        _write_gains("gains", entry, ("maintenance_first", "production_first"))
    elif entry.is_carried:
        _write_gains("separate-shops", entry, ("maintenance_first", "fixed_interval"))
    else:
        _write_gains("separate", entry, ("maintenance_first",))


def _write_gains(table: str, entry: Entry, strategies: Sequence[str]) -> None:
    together = run_of(entry, "search")
    header, row = ["Problem", "Together"], [f"`{entry.name}`", money(together.profit)]
    for name in strategies:
        apart = run_of(entry, name)
        header += [_TITLES[name], "Gain"]
        row += [money(apart.profit), _gain(together, apart)]
    write_row(table, header, row)


def _gain(together: Run, apart: Run) -> str:
    """Over the most that the separate PM could earn, and over what it was found to."""
    if together.profit is None or not apart.profit or apart.bound is None:
        return "–"
    least, found = ((together.profit - each) / abs(each) for each in (apart.bound, apart.profit))
    return f"{least:.2%} to {found:.2%}".replace("-", "−")


def _against(own: Run, other: Run) -> str:
    if other.profit is None or not own.profit:
        return money(other.profit)
    if other.profit < 0 < own.profit:
        return "a loss"
    share = (other.profit - own.profit) / abs(own.profit)
    return "as much" if abs(share) < 5e-5 else f"{abs(share):.2%} {'more' if share > 0 else 'less'}"

"""Half a year of weekly replanning against chance, beside a plant that services by the clock.

Each plant's 13 weeks repeat, and each Monday a week is appended, so a plan always looks 13 ahead.
Both ways of planning meet the same changes in demand and the same random draws.
"""

import math
import multiprocessing
import statistics
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial

from benchmarks.page import write_table
from benchmarks.problems import CORES, problem_of, seeds, with_options
from benchmarks.shop_floor import ShopFloor
from lotwise import PinnedPm, Problem, Progress, Result, advance, diff, orders, solve
from lotwise.data.offers import levels_of
from lotwise.data.problem import in_period
from lotwise.studies.separate import cmms
from lotwise.studies.separate.choice import FIXED_INTERVAL, choose_paths
from lotwise.studies.separate.horizon import horizons_of
from lotwise.studies.separate.settings import settings_of
from lotwise_schemas import load_problem
from lotwise_schemas.examples import example

WEEKS = 26
_HALF_YEARS = 12
_OPTIONS = {"gap": 0.002, "time_limit": 60}
# A solve is cut short by its work, not by the clock, so a busy machine searches as far.
_CHUNKS = 16
_NEAR_WEEKS = 2
_RESIZED = 0.1


@dataclass(frozen=True)
class Way:
    """The change costs are multiples of the mean setup cost and of the mean cheapest PM."""

    name: str
    lot_change: float = 0.0
    pm_change: float = 0.0
    by_the_clock: bool = False


WAYS = (Way("Fixed interval", by_the_clock=True), Way("Replanned", lot_change=0.5, pm_change=0.1))


@dataclass
class Outcome:
    """The orders are those of the next two weeks, summed over the replans."""

    profit: float = 0.0
    adjusted: float = 0.0  # without luck, and with the backlog and the wear that are left
    orders: int = 0
    changed: int = 0
    resized: int = 0
    gaps: list[float] = field(default_factory=list)

    def count_changes(self, problem: Problem, old: Result, new: Result) -> None:
        near = {period.id for period in problem.periods[1 : 1 + _NEAR_WEEKS]}
        given, found = orders(problem, old), diff(old, new)
        self.orders += sum(order.period in near for order in given.maintenance)
        self.orders += sum(order.period in near for order in given.production)
        for row in (*(row for row in found.maintenance if row.level), *found.lots):
            if not any(side and side.period in near for side in (row.old, row.new)):
                continue
            if row.change != "resized":
                self.changed += 1
            else:
                before, after = (getattr(side, "quantity", 0.0) for side in (row.old, row.new))
                self.resized += abs(after - before) > _RESIZED * before


def play_half_year() -> None:
    rows = []
    with ProcessPoolExecutor(CORES, multiprocessing.get_context("spawn")) as pool:
        for name, problem in plants().items():
            games = [pool.map(partial(play, problem, way), seeds(0, _HALF_YEARS)) for way in WAYS]
            played = list(map(list, games))
            rows += [_row(name, *each, played[0]) for each in zip(WAYS, played, strict=True)]
    header = ["Plant", "Planning", "Profit", "Over the fixed interval", "Adjusted"]
    write_table("half-year", [*header, "Orders changed", "Resized by over 10%", "Worst gap"], rows)


def plants() -> dict[str, Problem]:
    found = {"presses": load_problem(example("presses")), "shop-s": problem_of("shop-s")}
    return {name: with_options(problem, **_OPTIONS) for name, problem in found.items()}


def play(plant: Problem, way: Way, seed: int, weeks: int = WEEKS) -> Outcome:
    floor, outcome = ShopFloor(plant, seed), Outcome()
    problem = _with_change_costs(floor.first_problem(), way)
    plan = _plan(problem, way, floor, None)
    for week in range(weeks):
        outcome.gaps += [] if plan.gap is None else [plan.gap]
        cash, actuals = floor.work(week, problem, plan)
        outcome.profit += cash
        # No rule of these plants is at risk, so no time goes into checking them.
        step = advance(problem, plan, actuals=actuals, append=floor.appendix(week), time_limit=0)
        later = step.problem
        if week < weeks - 1:
            old, plan = plan, _plan(later, way, floor, plan)
            outcome.count_changes(problem, old, plan)
        problem = later
    outcome.profit += _stock_at_cost(problem) - _stock_at_cost(plant)
    outcome.adjusted = outcome.profit - floor.luck + _backlog_at_margin(problem)
    outcome.adjusted -= _wear_at_cost(problem) - _wear_at_cost(plant)
    return outcome


def _with_change_costs(problem: Problem, way: Way) -> Problem:
    setup = statistics.fmean(in_period(routing.setup_cost, 0) for routing in problem.routings)
    service = statistics.fmean(min(x.cost for x in m.pm_levels) for m in problem.machines)
    return replace(
        problem, lot_change_cost=way.lot_change * setup, pm_change_cost=way.pm_change * service
    )


def _plan(problem: Problem, way: Way, floor: ShopFloor, last: Result | None) -> Result:
    if way.by_the_clock:
        machines = tuple(replace(machine, max_age=None) for machine in problem.machines)
        problem = replace(problem, machines=machines)
        problem = replace(problem, pinned_pm=_by_the_clock(problem, floor, last))
    seen = [Progress()]
    return solve(
        problem,
        workers=1,
        on_progress=seen.append,
        stop=lambda: seen[-1].chunks_done >= _CHUNKS and seen[-1].profit is not None,
    )


def _by_the_clock(problem: Problem, floor: ShopFloor, last: Result | None) -> tuple[PinnedPm, ...]:
    """The PM of `compare`'s fixed interval, counted from each machine's last. Rosters stay free."""
    settings = settings_of(problem, last.maintenance if last else ())
    machines = []
    for horizon in horizons_of(problem, settings):
        machine = horizon.machine
        if (hours := floor.hours_since_pm.get(machine.id)) is not None:
            # The rule reads its count from the age, so it is given the age that has this count.
            rule = cmms.rule_for(horizon)
            effect = next(level.effect for level in levels_of(machine) if level.id == rule.level)
            left = (rule.interval or 0.0) * (1 / (effect or 1.0) - 1)
            machine = replace(machine, opening_age=hours + left)
        machines.append(machine)
    counted = replace(problem, machines=tuple(machines))
    chosen = choose_paths(FIXED_INTERVAL, counted, settings, {}, lambda: False)
    if chosen is None or chosen.reasons:
        raise RuntimeError(f"The fixed interval cannot keep the plant's rules: {chosen}")
    return tuple(replace(pin, roster=None) for pin in chosen.pins)


def _unit_costs(problem: Problem) -> dict[str, float]:
    return {routing.product: in_period(routing.production_cost, 0) for routing in problem.routings}


def _stock_at_cost(problem: Problem) -> float:
    cost = _unit_costs(problem)
    return sum(product.opening_stock * cost[product.id] for product in problem.products)


def _backlog_at_margin(problem: Problem) -> float:
    cost = _unit_costs(problem)
    return sum(p.opening_backlog * (in_period(p.price, 0) - cost[p.id]) for p in problem.products)


def _wear_at_cost(problem: Problem) -> float:
    """In the long run, each PM of the fixed interval takes one interval off the age."""
    total = 0.0
    for horizon in horizons_of(problem, settings_of(problem, ())):
        machine, rule = horizon.machine, cmms.rule_for(horizon)
        cost = next(level.cost for level in machine.pm_levels if level.id == rule.level)
        total += (machine.opening_age or 0.0) * cost / (rule.interval or math.inf)
    return total


def _row(plant: str, way: Way, runs: list[Outcome], fixed: list[Outcome]) -> list[str]:
    pairs = list(zip(runs, fixed, strict=True))
    gains = [run.profit - other.profit for run, other in pairs]
    adjusted = [run.adjusted - other.adjusted for run, other in pairs]
    return [
        plant,
        way.name,
        _mean([run.profit for run in runs], ",.0f"),
        *("–" if way.by_the_clock else _mean(each, "+,.0f") for each in (gains, adjusted)),
        _mean([run.changed / run.orders for run in runs], ".1%"),
        _mean([run.resized / run.orders for run in runs], ".1%"),
        f"{max(gap for run in runs for gap in run.gaps):.1%}",
    ]


def _mean(values: list[float], form: str) -> str:
    """With its standard error."""
    error = statistics.stdev(values) / len(values) ** 0.5
    return f"{statistics.fmean(values):{form}} ± {error:{form.lstrip('+')}}".replace("-", "−")

"""`compare`, `sweep`, `evaluate` and `simulate`: the ways into the studies from Python.

Each loads the engine when it is called, which `import lotwise` should not cost.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import cast

from lotwise.data.own_plan import OwnPlan
from lotwise.data.problem import Options, Problem
from lotwise.data.result import Progress, Result
from lotwise.studies.answers import Comparison, Simulation, Sweep


def compare(
    problem: Problem,
    options: Options | None = None,
    *,
    workers: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Comparison:
    """Find what planning together gains over choosing the PM first and the lots second.

    Args:
        problem: What to plan.
        options: Replaces `problem.options`. They hold for each strategy's solve, so each has the
            whole time limit, on one core.
        workers: How many solves run at once. Default: one for each core.
        on_progress: Called in the caller's thread. Its chunks are the solves.
        stop: Polled, from any thread. Once it is true, the answer so far is returned, with
            `complete` false.

    Raises:
        ValueError: The problem or an argument is at fault. Each line names a place and its cause.

    Examples:
        >>> strategies = compare(problem, workers=1).strategies
        >>> [f"{strategies[name].gain:.1%}" for name in ("fixed_interval", "no_pm")]
        ['1.3%', '5.1%']
        >>> rule = strategies["fixed_interval"].intervals[0]
        >>> rule.level, round(rule.interval)
        ('service', 212)
    """
    from lotwise.studies.calls import answer_to
    from lotwise.studies.compare import CompareStudy

    return answer_to(CompareStudy(problem=_checked(problem, options)), workers, on_progress, stop)


def sweep(
    problem: Problem,
    vary: str,
    *,
    set: Iterable[float] | None = None,
    scale: Iterable[float] | None = None,
    simulate: int | None = None,
    seed: int = 0,
    options: Options | None = None,
    workers: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Sweep:
    """Solve again for each value of one input.

    Args:
        problem: What to plan.
        vary: The input: `pm_budget`, `products.price` (in every row), `products.A.price` (in
            one), `machines.shift.scale`, `machines.press.rosters.nights.cost` and so on.
        set: Up to 200 values that replace it, in every period. Give this or `scale`.
        scale: Up to 200 factors that multiply it.
        simulate: Simulate each point's plan too, with this many runs.
        seed: Seeds those simulations, alike for all points.
        options: Replaces `problem.options`. They hold for each point's solve, on one core.
        workers: How many points are solved at once. Default: one for each core.
        on_progress: Called in the caller's thread. Its chunks are the points.
        stop: Polled, from any thread. Once it is true, the answer so far is returned, with
            `complete` false.

    Raises:
        ValueError: The problem or an argument is at fault, or a value makes the problem invalid.
            One that only makes it infeasible is a point like any other, with its reasons.

    Examples:
        >>> points = sweep(problem, "periods.crew_time", set=[0, 4], workers=1).points
        >>> [(point.value, round(point.profit)) for point in points]
        [(0.0, 38154), (4.0, 40117)]
    """
    from lotwise.studies.calls import answer_to, checked_sweep
    from lotwise.studies.sweep import SweepStudy

    study = SweepStudy(
        problem=_checked(problem, options),
        vary=vary,
        set=cast("tuple[float, ...] | None", set),  # once it is checked
        scale=cast("tuple[float, ...] | None", scale),
        simulate=simulate,
        seed=seed,
    )
    return answer_to(checked_sweep(study), workers, on_progress, stop)


def evaluate(problem: Problem, plan: OwnPlan | Result) -> Result:
    """Price a plan's PM and lots, with the best sales for them.

    Args:
        problem: The plant. It need not be the one for which the plan was made.
        plan: Your own decisions, or a result, of which only the decisions count.

    Returns:
        A `feasible` result with no bound; or an `infeasible` one, whose `reasons` are all the
        rules that the plan breaks.

    Raises:
        ValueError: The problem is at fault, or the plan is not one of this problem.

    Examples:
        >>> weeks = [period.id for period in problem.periods]
        >>> mine = OwnPlan(
        ...     maintenance=[OwnPattern(machine="press", period=w, levels=["none"]) for w in weeks],
        ...     lots=[OwnLot(product="crate", machine="press", period="W1", quantity=9000)],
        ... )
        >>> [(reason.code, reason.period) for reason in evaluate(problem, mine).reasons]
        [('available_time', 'W1')]
    """
    from lotwise.studies.calls import answer_to, checked_plan
    from lotwise.studies.evaluate import EvaluateStudy

    problem = _checked(problem, None)
    return answer_to(EvaluateStudy(problem=problem, plan=checked_plan(plan, problem)))


def simulate(
    problem: Problem,
    plan: OwnPlan | Result,
    *,
    runs: int = 10_000,
    seed: int = 0,
    workers: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Simulation:
    """Play a plan on machines that break down and go out of control by chance, with no replanning.

    Args:
        problem: The plant. It need not be the one for which the plan was made.
        plan: As for `evaluate`. One that breaks rules is played all the same, with warnings.
        runs: How many times to play it, up to 1,000,000.
        seed: The same seed gives the same digits, with any number of workers.
        workers: How many batches of runs are played at once. Default: one for each core.
        on_progress: Called in the caller's thread. Its chunks are the batches.
        stop: Polled, from any thread. Once it is true, the runs so far are summed up, with
            `complete` false.

    Raises:
        ValueError: The problem or an argument is at fault, or the plan is not one of this problem.
        InterruptedError: `stop` was true before any run had ended.

    Examples:
        >>> profit = simulate(problem, result, runs=20_000).profit
        >>> round(profit.planned, -2), round(profit.mean, -2)
        (40100.0, 39400.0)
    """
    from lotwise.studies.calls import answer_to, checked_plan, checked_simulation
    from lotwise.studies.simulate import SimulateStudy

    problem = _checked(problem, None)
    study = SimulateStudy(problem=problem, plan=checked_plan(plan, problem), runs=runs, seed=seed)
    return answer_to(checked_simulation(study), workers, on_progress, stop)


def _checked(problem: Problem, options: Options | None) -> Problem:
    from lotwise.checks.coherence import require_coherent

    if options is not None and isinstance(problem, Problem):
        problem = replace(problem, options=options)
    return require_coherent(problem)

"""`fit`: from lifetimes or a maintenance log to the wear that a problem takes."""

import datetime
from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from typing import Any, Literal

from lotwise.data.problem import Problem
from lotwise.data.result import Progress
from lotwise.studies.fits.data import Family, Fit, Fits, LogEntry, Observation

__all__ = ["Fit", "Fits", "LogEntry", "Observation", "fit"]


def fit(
    history: Iterable[Observation | float] | Iterable[LogEntry],
    distribution: Family | None = None,
    *,
    by: Literal["machine"] | None = None,
    time_per_week: float | None = None,
    events: Mapping[str, str] | None = None,
    start_ages: Mapping[str, float] | None = None,
    until: datetime.date | None = None,
    into: Problem | None = None,
    workers: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Fits:
    """Find how machines wear, by maximum likelihood.

    Times and ages are working time, in the problem's unit. From lifetimes it fits distributions.
    From a maintenance log it fits one for breakdowns and one for shifts, each PM level's effect
    (the share of the age that it takes away) and each machine's age at the end. A repair leaves
    the age as it was. The arguments from `by` to `into` are for logs.

    Args:
        history: Lifetimes, each an `Observation` or just the age at a failure; or a log, as a
            `LogEntry` for each event, in any order of time.
        distribution: Fit only this family. Default: all four, ranked by AIC.
        by: `"machine"` fits each machine alone. Default: they wear alike, and share one fit.
        time_per_week: The working time in a week, spread evenly over its seven days. A log with
            dates needs it.
        events: What the log's own words stand for, such as `{"CM": "breakdown"}`.
        start_ages: Machines' ages when their watch begins. Default: 0.
        until: The date up to which machines with no `end` were watched. Default: their last row.
        into: A problem to write the best fit into. It comes back as the answer's `problem`.
        workers: How many families or machines are fitted at once. Default: one for each core.
        on_progress: Called in the caller's thread as the work goes on.
        stop: Polled, from any thread. Once it is true, the fits so far are returned, with
            `complete` false.

    Raises:
        ValueError: A row or an argument is at fault, or there is no failure to fit.

    Examples:
        Four failures, and two units that were still running at 90 hours:

        >>> running = Observation(time=90, event=False, count=2)
        >>> best = fit([52, 71, 64, 83, running], "weibull").fits[0]
        >>> round(best.distribution.shape, 1), round(best.distribution.scale)
        (4.5, 86)

        A press that breaks down more often the longer its last service is past:

        >>> log = [
        ...     LogEntry(machine="press", time=100 * cycle + hour, event=event)
        ...     for cycle in range(10)
        ...     for hour, event in [(60 + cycle, "CM"), (90, "CM"), (100, "service")]
        ... ]
        >>> answer = fit(log, "weibull", events={"CM": "breakdown"})
        >>> round(answer.fits[0].effects["service"], 1), round(answer.ages["press"])
        (1.0, 0)
    """
    # NumPy and SciPy take a while to load, which `import lotwise` should not cost.
    from lotwise.checks.coherence import require_coherent
    from lotwise.studies.fits.choice import fit_study
    from lotwise.studies.threads import run_study

    if into is not None:
        into = require_coherent(into)
    rows: list[Any] = [
        Observation(time=float(row)) if isinstance(row, Real) else row for row in history
    ]
    study = fit_study(
        rows,
        distribution,
        by=by,
        time_per_week=time_per_week,
        events=events,
        start_ages=start_ages,
        until=until,
        into=into,
    )
    answer = run_study(
        study,
        workers=workers,
        on_progress=on_progress or (lambda _: None),
        stop=stop or (lambda: False),
    )
    assert answer is not None
    return answer

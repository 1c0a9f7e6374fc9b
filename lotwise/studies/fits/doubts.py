"""Why to doubt a fit, in words."""

from collections.abc import Iterable, Iterator, Sequence

from scipy import special

from lotwise.data.result import Notice
from lotwise.studies.fits.data import Fit, Interval, LoggedMachine, family_of
from lotwise.studies.fits.timeline import Timeline
from lotwise.studies.fits.words import BREAKDOWN, SHIFT, quoted

# To a planner, a shift is a working shift.
NOUNS = {BREAKDOWN: "breakdown", SHIFT: "quality drift"}

_FEW_FAILURES = 20
_LOOSE = 100  # an interval's high end over its low end
_LOOSE_EFFECT = 0.5  # the width of an interval
_BY_CHANCE = 1e-3


def history_doubts(failures: int, fits: Sequence[Fit], unfit: Iterable[str]) -> Iterator[Notice]:
    if failures < _FEW_FAILURES:
        yield _few("The history has", failures, "failure")
    yield from _fit_doubts("history", fits, unfit)


def log_doubts(line: Timeline, fits: Sequence[Fit], unfit: Iterable[str]) -> Iterator[Notice]:
    if not line.events:
        message = "The log has no breakdown and no quality drift, so there is nothing to fit."
        yield Notice(code="no_fit", message=message)
    for kind in line.events:
        if (count := line.count(kind)) < _FEW_FAILURES:
            yield _few("The log is too short to tell much: it has", count, NOUNS[kind])
        yield from _wear_doubts(kind, count, fits)
    yield from _fit_doubts("log", fits, unfit)
    if fits:
        yield from _effect_doubts(fits[0])


def _few(subject: str, count: int, noun: str) -> Notice:
    message = (
        f"{subject} only {count} {noun}{'s' * (count > 1)}. With fewer than {_FEW_FAILURES}, the "
        "ranking says little and the intervals are rough: plan with each end of them to see "
        "whether it matters."
    )
    return Notice(code="few_failures", message=message, amount=count)


def _fit_doubts(noun: str, fits: Sequence[Fit], unfit: Iterable[str]) -> Iterator[Notice]:
    for family in unfit:
        message = (
            f"The {noun} does not determine a {family} distribution. More failures, at different "
            "ages, would give its likelihood a peak."
        )
        yield Notice(code="no_fit", message=message)
    for interval in fits[0].intervals if fits else ():
        if interval.high > _LOOSE * interval.low:
            message = (
                f"The {interval.parameter} of the {fits[0].family} fit is loosely determined, from "
                f"{interval.low:.3g} to {interval.high:.3g}. Rely on the fit only for the ages "
                f"that the {noun} covers."
            )
            yield Notice(code="loose_fit", message=message)


def _wear_doubts(kind: int, count: int, fits: Sequence[Fit]) -> Iterator[Notice]:
    """A Weibull's or a gamma's hazard rises if its shape is above 1."""
    laws = [
        (f.shift, f.shift_intervals) if kind == SHIFT else (f.failure, f.intervals) for f in fits
    ]
    shapes: list[Interval] = [ends[0] for _, ends in laws if ends and ends[0].parameter == "shape"]
    best = laws[0][0] if laws else None
    # An exponential that was asked for, and so beat nothing, shows nothing.
    is_flat = best is not None and family_of(best) == "exponential" and len(fits) > 1
    is_flat |= bool(fits) and best is fits[0].distribution and _may_be_chance(fits)
    if not is_flat and (not shapes or shapes[0].low > 1):
        return
    events = f"{NOUNS[kind]}s"
    if shapes and shapes[0].high < 1:
        finding = f"shows no wear: {events} get rarer with age, so PM would not prevent them"
    elif count < _FEW_FAILURES:
        finding = f"is too short to tell whether {events} come with wear"
    else:
        finding = (
            f"shows no wear: {events} come no more often with age than chance would explain, so "
            "it gives no reason for PM against them"
        )
    yield Notice(code="no_wear", message=f"The log {finding}.")


def _may_be_chance(fits: Sequence[Fit]) -> bool:
    """A likelihood ratio test against the exponential. Effects too can fit mere chance."""
    best, flat = fits[0], next((fit for fit in fits[1:] if fit.family == "exponential"), None)
    if flat is None:
        return False
    gain = best.log_likelihood - flat.log_likelihood
    more_parameters = round((best.aic - flat.aic) / 2 + gain)
    return bool(special.chdtrc(more_parameters, 2 * gain) > 0.05)


def _effect_doubts(fit: Fit) -> Iterator[Notice]:
    if unknown := [each.level for each in fit.levels or () if each.effect is None]:
        message = (
            f"The log cannot tell the effect of {quoted(unknown)}: that takes wear, and enough "
            "events after such a PM. The ages of machines that had it are uncertain too."
        )
        yield Notice(code="unknown_effect", message=message)
    for each in fit.levels or ():
        if each.effect is not None and each.high - each.low > _LOOSE_EFFECT:
            message = (
                f"The effect of {quoted([each.level])} is loosely determined, from {each.low:.2f} "
                f"to {each.high:.2f}."
            )
            yield Notice(code="loose_effect", message=message)


def pooling_doubts(machines: Sequence[LoggedMachine]) -> Iterator[Notice]:
    """Pearson's test of whether the machines share one rate, among those with enough events."""
    counts = [
        (each.machine, each.breakdowns, each.expected_breakdowns or 0.0)
        for each in machines
        if (each.expected_breakdowns or 0.0) >= 5
    ]
    misfits = [(seen - expected) ** 2 / expected for _, seen, expected in counts]
    if len(counts) > 1 and special.chdtrc(len(counts) - 1, sum(misfits)) < _BY_CHANCE:
        name, seen, expected = counts[misfits.index(max(misfits))]
        message = (
            f"The machines do not wear alike: {quoted([name])} has {seen:,} breakdowns where the "
            f"fit expects {expected:,.0f}. Fit each alone, with --by machine (`by`)."
        )
        yield Notice(code="machines_differ", message=message, machine=name)

"""Fitted distributions as lines."""

import json
from collections.abc import Sequence
from itertools import groupby

from lotwise import Exponential, Gamma, Weibull
from lotwise.checks.inputs.wording import counted
from lotwise.data.distributions import Distribution
from lotwise.studies.fits.data import Fit, Fits, Interval, LoggedMachine, family_of
from lotwise_cli.studies import words
from lotwise_cli.studies.words import numbers
from lotwise_cli.tables import Column, table
from lotwise_cli.terminal import paragraph

# Fits whose AIC differs by less are about as well supported.
_CLOSE = 2
_MOST_MACHINES = 30


def fits_report(answer: Fits) -> list[str]:
    if answer.machines is not None:
        return _log_report(answer, answer.machines)
    about = f"{counted(answer.failures, 'failure')} in {counted(answer.units, 'observation')}."
    if not answer.fits:
        return paragraph(f"{about} No distribution could be fitted.")
    return words.sections(
        paragraph(" ".join([about, *_findings(answer.fits, "The", _hazard(answer.fits))])),
        _ranking(answer.fits),
        [
            *paragraph("As a machine's failure or shift field, in the history's unit of time:"),
            json.dumps(_rounded(answer.fits[0].distribution)),
        ],
    )


def _log_report(answer: Fits, machines: Sequence[LoggedMachine]) -> list[str]:
    events = [(answer.failures, "breakdown"), (answer.shifts or 0, "quality drift")]
    seen = " and ".join(counted(*each) for each in events if each[0])
    about = f"{seen} on {counted(answer.units, 'machine')}."
    if not answer.fits:
        return paragraph(f"{about} No distribution could be fitted.")
    best = answer.fits[0]
    if best.machine is not None:
        bests = [next(fits) for _, fits in groupby(answer.fits, lambda fit: fit.machine)]
        return words.sections(
            paragraph(f"{about} Each machine's best fit:"),
            _wear(bests),
            _effects(bests),
            _machines(machines),
        )
    laws = {"failure": best.failure, "shift": best.shift}
    subject = "For breakdowns, the" if best.failure else "For quality drifts, the"
    verdicts = [each.message for each in answer.warnings if each.code == "no_wear"]
    return words.sections(
        paragraph(
            " ".join([about, *_findings(answer.fits, subject, verdicts or _hazard(answer.fits))])
        ),
        _ranking(answer.fits),
        _wear([best]) if best.failure and best.shift else [],
        _effects([best]),
        _machines(machines),
        [
            *paragraph("As a machine's fields, in the log's unit of time:"),
            *(f'"{name}": {json.dumps(_rounded(law))}' for name, law in laws.items() if law),
        ],
    )


def _ranking(fits: Sequence[Fit]) -> list[str]:
    aics = numbers("AIC", (fit.aic for fit in fits), "{:,.2f}".format)
    parameters = _parameter_columns([(fit.distribution, fit.intervals) for fit in fits])
    return table([Column("Distribution", [fit.family for fit in fits])], [aics, *parameters])


def _wear(fits: Sequence[Fit]) -> list[str]:
    """The distributions of breakdowns and of shifts."""
    rows = [
        (fit, events, law, intervals)
        for fit in fits
        for events, law, intervals in (
            ("breakdowns", fit.failure, fit.intervals),
            ("quality drifts", fit.shift, fit.shift_intervals or ()),
        )
        if law
    ]
    keys = [
        *_machine_column([row[0] for row in rows]),
        Column("Best for", [row[1] for row in rows]),
        Column("Distribution", [family_of(row[2]) for row in rows]),
    ]
    return table(keys, _parameter_columns([row[2:] for row in rows]))


def _parameter_columns(laws: Sequence[tuple[Distribution, Sequence[Interval]]]) -> list[Column]:
    estimates = [[_short(getattr(law, each.parameter)) for each in ends] for law, ends in laws]
    return [
        Column("Parameter", [[each.parameter for each in ends] for _, ends in laws]),
        Column("Estimate", estimates, True),
        Column(
            "95% interval",
            [[f"{_short(i.low)} to {_short(i.high)}" for i in ends] for _, ends in laws],
        ),
    ]


def _effects(fits: Sequence[Fit]) -> list[str]:
    rows = [(fit, level) for fit in fits for level in fit.levels or ()]
    levels = [level for _, level in rows]
    keys = [
        *_machine_column([fit for fit, _ in rows]),
        Column("PM level", [e.level for e in levels]),
    ]
    effects = ["unknown" if each.effect is None else f"{each.effect:.2f}" for each in levels]
    ends = ["" if e.effect is None else f"{e.low:.2f} to {e.high:.2f}" for e in levels]
    return (
        table(keys, [Column("Effect", effects, True), Column("95% interval", ends)]) if rows else []
    )


def _machine_column(fits: Sequence[Fit]) -> list[Column]:
    names = [fit.machine for fit in fits if fit.machine]
    return [Column("Machine", names)] if names else []


def _machines(machines: Sequence[LoggedMachine]) -> list[str]:
    shown, more = machines[:_MOST_MACHINES], len(machines) - _MOST_MACHINES
    columns = [
        numbers("Watched", (each.working_time for each in shown), _short),
        numbers("Age at end", (each.age for each in shown), _short),
    ]
    for events, heading in (("breakdowns", "Breakdowns"), ("shifts", "Drifts")):
        if any(getattr(each, events) for each in machines):
            seen, expected = ([getattr(m, x + events) for m in shown] for x in ("", "expected_"))
            columns += [
                numbers(heading, seen, "{:,}".format),
                numbers("Expected", expected, "{:,.1f}".format),
            ]
    lines = table([Column("Machine", [each.machine for each in shown])], columns)
    return lines + (paragraph(f"--json and -o have {more:,} more.") if more > 0 else [])


def _rounded(law: Distribution) -> dict[str, object]:
    given = {name: float(f"{value:.6g}") for name, value in vars(law).items() if value is not None}
    return {"distribution": family_of(law), **given}


def _short(value: float) -> str:
    return f"{value:,.0f}" if 1e4 <= value < 1e9 else f"{value:,.4g}"


def _findings(fits: Sequence[Fit], subject: str, on_wear: list[str]) -> list[str]:
    best, *others = fits
    close = [fit.family for fit in others if fit.aic - best.aic < _CLOSE]
    but = f", though not clearly better than {' or '.join(close)}" if close else ""
    return [f"{subject} {best.family} distribution fits best{but}.", *on_wear][not others :]


def _hazard(fits: Sequence[Fit]) -> list[str]:
    best, *others = fits
    if isinstance(best.distribution, Weibull | Gamma):
        shape = best.intervals[0]
        if shape.low > 1:
            return ["Its hazard rises with age, so PM can help."]
        if shape.high < 1:
            return ["Its hazard falls with age, so PM would make things worse."]
        return ["The history does not show whether the hazard rises with age."]
    if others and isinstance(best.distribution, Exponential):
        return ["Its hazard does not rise with age, so PM would not lower it."]
    return []

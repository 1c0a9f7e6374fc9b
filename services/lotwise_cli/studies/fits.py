"""Fitted distributions as lines."""

import json

from lotwise import Exponential, Gamma, Weibull
from lotwise.studies.fits.data import Fit, Fits
from lotwise_cli.studies import words
from lotwise_cli.studies.words import numbers
from lotwise_cli.tables import Column, table
from lotwise_cli.terminal import paragraph
from lotwise_schemas.wording import counted

# Fits whose AIC differs by less are about as well supported.
_CLOSE = 2


def fits_report(answer: Fits) -> list[str]:
    about = f"{counted(answer.failures, 'failure')} in {counted(answer.units, 'observation')}."
    if not answer.fits:
        return paragraph(f"{about} No distribution could be fitted.")
    fits, best = answer.fits, answer.fits[0]
    columns = [
        numbers("AIC", (fit.aic for fit in fits), "{:,.2f}".format),
        Column("Parameter", [[each.parameter for each in fit.intervals] for fit in fits]),
        Column("Estimate", [list(map(_short, _parameters(f).values())) for f in fits], True),
        Column(
            "95% interval",
            [[f"{_short(i.low)} to {_short(i.high)}" for i in fit.intervals] for fit in fits],
        ),
    ]
    rounded = {name: float(f"{value:.6g}") for name, value in _parameters(best).items()}
    return words.sections(
        paragraph(" ".join([about, *_findings(fits)])),
        table([Column("Distribution", [fit.family for fit in fits])], columns),
        [
            *paragraph("As a machine's shift or failure, in the history's unit of time:"),
            json.dumps({"distribution": best.family, **rounded}),
        ],
    )


def _parameters(fit: Fit) -> dict[str, float]:
    return {each.parameter: getattr(fit.distribution, each.parameter) for each in fit.intervals}


def _short(value: float) -> str:
    return f"{value:,.0f}" if 1e4 <= value < 1e9 else f"{value:,.4g}"


def _findings(fits: tuple[Fit, ...]) -> list[str]:
    best, *others = fits
    findings = []
    if others:
        close = [fit.family for fit in others if fit.aic - best.aic < _CLOSE]
        rivals = f", though not clearly better than {' or '.join(close)}" if close else ""
        findings.append(f"The {best.family} distribution fits best{rivals}.")
    if isinstance(best.distribution, Weibull | Gamma):
        shape = best.intervals[0]
        if shape.low > 1:
            findings.append("Its hazard rises with age, so PM can help.")
        elif shape.high < 1:
            findings.append("Its hazard falls with age, so PM would make things worse.")
        else:
            findings.append("The history does not show whether the hazard rises with age.")
    elif others and isinstance(best.distribution, Exponential):
        findings.append("Its hazard does not rise with age, so PM would not lower it.")
    return findings

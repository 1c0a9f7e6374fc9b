"""A fit's answer as JSON data."""

from typing import Any

from lotwise.studies.fits.data import Fit, Fits
from lotwise_schemas.distributions import Distribution
from lotwise_schemas.fields import Flag, Value, Whole
from lotwise_schemas.record import Table
from lotwise_schemas.result import NoticeSchema, Output, figure


class _Intervals(Value):
    def __init__(self, description: str) -> None:
        ends = {"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 2}
        shape = {"type": "object", "additionalProperties": ends}
        super().__init__(description, shape, required=True)

    def write(self, value: Any) -> dict[str, list[float]]:
        return {interval.parameter: [interval.low, interval.high] for interval in value}


class FitSchema(Output):
    model = Fit
    noun = "fit"

    distribution = Distribution("Ready to be a machine's `shift` or `failure`.")
    log_likelihood = figure("At its maximum.")
    aic = figure("Akaike's information criterion: lower is better.")
    intervals = _Intervals("For each parameter, the ends of its 95% confidence interval.")


class FitsSchema(Output):
    model = Fits
    noun = "answer"

    complete = Flag("False while the study goes on, or if it was cut short.", required=True)
    units = Whole("How many units the history covers.", most=2**53, required=True)
    failures = Whole("How many of them failed.", most=2**53, required=True)
    fits = Table("The best first.", FitSchema, required=True)
    warnings = Table("Why to doubt the fits, or why one is missing.", NoticeSchema, required=True)

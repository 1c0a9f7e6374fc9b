"""A fit's answer as JSON data."""

from typing import Any

from lotwise.studies.fits.data import Fit, Fits, LoggedMachine
from lotwise_schemas.distributions import Distribution
from lotwise_schemas.fields import Flag, Value, Whole
from lotwise_schemas.problem import ProblemSchema
from lotwise_schemas.record import Part, Table
from lotwise_schemas.result import NoticeSchema, Output, figure, text

_ENDS = {"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 2}


def _tally(description: str, *, required: bool = True) -> Whole:
    return Whole(description, most=2**53, required=required)


class _Intervals(Value):
    def __init__(self, description: str, **kwargs: Any) -> None:
        super().__init__(description, {"type": "object", "additionalProperties": _ENDS}, **kwargs)

    def write(self, value: Any) -> dict[str, list[float]]:
        return {interval.parameter: [interval.low, interval.high] for interval in value}


class _ByName(Value):
    def __init__(self, description: str, entry: dict[str, Any]) -> None:
        super().__init__(description, {"type": "object", "additionalProperties": entry})

    def write(self, value: Any) -> dict[str, Any]:
        return {name: list(each) if type(each) is tuple else each for name, each in value.items()}


class FitSchema(Output):
    model = Fit
    noun = "fit"

    machine = text("The machine, if each was fitted alone.", required=False)
    distribution = Distribution(
        "Ready to be a machine's `shift` or `failure`. For a log, that of its breakdowns if it has "
        "any, and else that of its shifts."
    )
    log_likelihood = figure("At its maximum.")
    aic = figure("Akaike's information criterion: lower is better.")
    intervals = _Intervals(
        "For each parameter, the ends of its 95% confidence interval.", required=True
    )
    failure = Distribution("A machine's `failure`, from a log with breakdowns.")
    shift = Distribution("A machine's `shift`, from a log with shifts.")
    shift_intervals = _Intervals("The same as `intervals`, for `shift`.")
    effects = _ByName(
        "Each PM level's effect; null if the log cannot tell.", {"type": ["number", "null"]}
    )
    effect_intervals = _ByName("For each PM level, the ends of its effect's 95% interval.", _ENDS)


class LoggedMachineSchema(Output):
    model = LoggedMachine
    noun = "machine"

    machine = text("Its id.")
    working_time = figure("From the start of its watch to the end.")
    age = figure("Its virtual age at the end; null without a fit.", nullable=True)
    breakdowns = _tally("How many it had.")
    expected_breakdowns = figure("How many the best fit expects.", nullable=True)
    shifts = _tally("How many it had.")
    expected_shifts = figure("How many the best fit expects.", nullable=True)


class FitsSchema(Output):
    model = Fits
    noun = "answer"

    complete = Flag("False while the study goes on, or if it was cut short.", required=True)
    units = _tally("How many units the history covers, or machines the log.")
    failures = _tally("How many of the units failed, or how many breakdowns the log has.")
    shifts = _tally("How many shifts the log has.", required=False)
    fits = Table("The best first; with `by`, machine by machine.", FitSchema, required=True)
    ages = _ByName("Each machine's virtual age at the log's end.", {"type": ["number", "null"]})
    machines = Table("The log's machines.", LoggedMachineSchema)
    warnings = Table(
        "What was skipped or assumed, and why to doubt the fits.", NoticeSchema, required=True
    )
    problem = Part("The problem given as `into`, with the best fit in it.", ProblemSchema)

"""Which study a history calls for."""

from collections.abc import Sequence
from typing import Any

from lotwise.data.result import Notice
from lotwise.studies.fits.data import Family, LogEntry, Observation, UnfitInputError
from lotwise.studies.fits.families import FAMILIES
from lotwise.studies.fits.log_study import LogFitStudy
from lotwise.studies.fits.study import FitStudy

AnyFitStudy = FitStudy | LogFitStudy


def fit_study(
    history: Sequence[Observation | LogEntry],
    distribution: Family | None = None,
    warnings: tuple[Notice, ...] = (),
    **for_logs: Any,
) -> AnyFitStudy:
    """A checked study. `for_logs` are the other fields of a log's. Raises `UnfitInputError`."""
    if not history:
        raise UnfitInputError("empty", "history", "The history needs at least one row.")
    if distribution not in (None, *FAMILIES):
        detail = f"distribution must be one of {', '.join(FAMILIES)}, not {distribution!r}."
        raise UnfitInputError("unknown_choice", "distribution", detail)
    if for_logs.get("by") not in (None, "machine"):
        raise UnfitInputError("unknown_choice", "by", 'by can only be "machine".')
    rows: tuple[Any, ...] = tuple(history)
    study: AnyFitStudy
    if all(isinstance(row, LogEntry) for row in rows):
        study = LogFitStudy(history=rows, distribution=distribution, warnings=warnings, **for_logs)
    elif all(isinstance(row, Observation) for row in rows):
        _refuse_any(for_logs)
        study = FitStudy(history=rows, distribution=distribution, warnings=warnings)
    else:
        detail = "The history's rows must all be an Observation or a number, or all a LogEntry."
        raise UnfitInputError("wrong_type", "history", detail)
    study.check()
    return study


def _refuse_any(for_logs: dict[str, Any]) -> None:
    for name, value in for_logs.items():
        if value not in (None, {}):
            detail = (
                f"{name} is for a maintenance log, with a machine, a time or date, and a word such "
                "as breakdown for each event. This history is a list of lifetimes."
            )
            raise UnfitInputError("conflicting_fields", name, detail)

"""The kinds of study, each with the schemas of its request and its answer."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, cast

from lotwise.studies.study import AnyStudy
from lotwise_schemas.record import Record
from lotwise_schemas.result import ResultSchema
from lotwise_schemas.studies import answers, requests
from lotwise_schemas.studies.fits.answer import FitsSchema
from lotwise_schemas.studies.fits.request import FitRequestSchema


@dataclass(frozen=True)
class Kind:
    request: type[requests.Request]
    answer: type[Record]


KINDS: Mapping[str, Kind] = {
    request.model.kind: Kind(request, answer)
    for request, answer in (
        (requests.ComparisonRequestSchema, answers.ComparisonSchema),
        (requests.SweepRequestSchema, answers.SweepSchema),
        (requests.EvaluationRequestSchema, ResultSchema),
        (requests.SimulationRequestSchema, answers.SimulationSchema),
        (requests.PatternsRequestSchema, answers.PatternTableSchema),
        (FitRequestSchema, FitsSchema),
    )
}


def load_study(kind: str, request: object) -> AnyStudy:
    """Check a request and make a study of it. Raises `InvalidInput`."""
    return cast(AnyStudy, KINDS[kind].request().load(request))


def dump_arguments(study: AnyStudy) -> dict[str, Any]:
    """The study's request without its problem."""
    schema = KINDS[study.kind].request
    return schema(exclude={"problem"} & schema().fields.keys()).write(study)


def dump_answer(kind: str, answer: object) -> dict[str, Any]:
    return KINDS[kind].answer().write(answer)

"""Routes that start a study. Each answers with a job, like a plan."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from flask import request

from lotwise import Notice
from lotwise.studies.patterns import PatternsStudy
from lotwise.studies.study import AnyStudy
from lotwise_api.aside import go_aside
from lotwise_api.blueprint import Blueprint
from lotwise_api.bodies import CSV, JSON, SHEETS, posted, posted_problem, sheet_bodies
from lotwise_api.context import caller, service
from lotwise_api.messages import JOB_ID, SubmitQuery
from lotwise_api.references import with_jobs_read
from lotwise_api.study_messages import EXAMPLES, FitQuery, PatternsQuery, SweepQuery
from lotwise_api.submission import Accepted, accept, job_route
from lotwise_jobs.job import Job
from lotwise_jobs.outbox import Webhook
from lotwise_schemas import Fault, InvalidInput
from lotwise_schemas.json_text import read_json
from lotwise_schemas.notices import Loaded, noted
from lotwise_schemas.studies.fits.length import check_length
from lotwise_schemas.studies.fits.reading import HistoryFile
from lotwise_schemas.studies.kinds import KINDS, load_study
from lotwise_schemas.studies.limits import MAX_SERVED_PATTERNS

routes = Blueprint(
    "studies", __name__, url_prefix="/v1", description="What do we gain, what if, will it hold?"
)

# What a body may be besides JSON. It is then the problem or the history alone, with the other
# arguments in the query.
_TABLES = {"comparison": SHEETS, "sweep": SHEETS, "patterns": SHEETS, "fit": (*SHEETS, CSV)}


def _by_id(kind: str) -> list[str]:
    """The fields of its request for which a job's id may stand."""
    return [name for name in ("problem", "plan") if name in KINDS[kind].request().fields]


def _request(kind: str) -> object:
    with_ids = [
        {
            "description": f"The same, with the id of a job of yours in place of its {name}.",
            "type": "object",
            "properties": {name: {"type": "string", "pattern": JOB_ID}},
            "required": [name],
        }
        for name in _by_id(kind)
    ]
    return {"anyOf": [KINDS[kind].request, *with_ids]} if with_ids else KINDS[kind].request


def _body(kind: str) -> dict[str, Any]:
    content = {JSON: {"schema": _request(kind), "example": EXAMPLES[kind]}}
    if kind in _TABLES:
        content |= sheet_bodies()
    if kind == "fit":
        content[CSV] = {"schema": {"type": "string"}, "example": "time,event\n52,1\n71,1\n90,0\n"}
    return {"required": True, "content": content}


@job_route(routes, "/comparisons", _body("comparison"), 404, 409)
@routes.query(SubmitQuery)
def submit_comparison(**query: Any) -> Accepted:
    """Compare the integrated plan with what each department would choose alone"""
    return _start("comparison", **query)


@job_route(routes, "/sweeps", _body("sweep"), 404, 409)
@routes.query(SweepQuery)
def submit_sweep(**query: Any) -> Accepted:
    """Solve again for each value of one input"""
    return _start("sweep", **query)


@job_route(routes, "/patterns", _body("patterns"), 404, 409)
@routes.query(PatternsQuery)
def submit_patterns(**query: Any) -> Accepted:
    """List the cost, time and quality of each PM pattern of a machine"""
    return _start("patterns", **query)


@job_route(routes, "/evaluations", _body("evaluation"), 404, 409)
@routes.query(SubmitQuery)
def submit_evaluation(**query: Any) -> Accepted:
    """Price your own plan, or list the rules that it breaks"""
    return _start("evaluation", **query)


@job_route(routes, "/simulations", _body("simulation"), 404, 409)
@routes.query(SubmitQuery)
def submit_simulation(**query: Any) -> Accepted:
    """Play a plan against drawn shifts and breakdowns"""
    return _start("simulation", **query)


@job_route(routes, "/fits", _body("fit"))
@routes.query(FitQuery)
def submit_fit(**query: Any) -> Accepted:
    """Fit distributions to a maintenance history"""
    return _start("fit", **query)


def _start(kind: str, webhook: Webhook | None = None, **arguments: Any) -> Accepted:
    def submit(**delivery: Any) -> Job:
        with _posted_study(kind, arguments) as study:
            _check_result_size(study.value)
            studies = service().store.studies
            return studies.submit(caller(), study.value, warnings=study.warnings, **delivery)

    return accept(submit, webhook)


@contextmanager
def _posted_study(kind: str, arguments: dict[str, Any]) -> Iterator[Loaded[AnyStudy]]:
    def load(body: object, warnings: tuple[Notice, ...] = ()) -> Loaded[AnyStudy]:
        if kind == "fit" and isinstance(body, list):  # The file that the command reads.
            body = {"history": body}
        if not isinstance(body, dict):
            return Loaded(load_study(kind, body))
        if kind == "fit" and isinstance(body.get("history"), dict):
            go_aside()  # An encoded workbook may unpack to far more than the request's size.
        study = noted(load_study, kind, arguments | with_jobs_read(body, _by_id(kind)))
        # A fit's history is read with the study, which keeps the reader's warnings.
        own = getattr(study.value, "warnings", ())
        return Loaded(study.value, (*warnings, *study.warnings, *own))

    tables = _TABLES.get(kind, ())
    if request.mimetype not in tables:
        with posted(JSON, *tables, glance=check_length if kind == "fit" else None) as body:
            yield read_json(body, load)
    elif kind == "fit":
        with posted(*tables, glance=check_length) as body:
            yield load({"history": HistoryFile(body)})
    else:
        with posted_problem() as problem:
            yield load({"problem": problem.value}, problem.warnings)


def _check_result_size(study: AnyStudy) -> None:
    if not isinstance(study, PatternsStudy):
        return
    if (count := study.count) > MAX_SERVED_PATTERNS:
        detail = (
            f"The machine has {count:,} patterns; the limit for a job's result is "
            f"{MAX_SERVED_PATTERNS:,}. The command `lotwise patterns` lists any number."
        )
        raise InvalidInput([Fault("limit_exceeded", "/machine", detail)])

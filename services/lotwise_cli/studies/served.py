"""A study that a server works out, and its answer as the objects that this machine would give."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar, cast

from lotwise import Comparison, Progress
from lotwise.studies.fits.data import Fit, Fits, Interval, LevelEffect
from lotwise.studies.study import AnyStudy, Study
from lotwise_cli.client import Client
from lotwise_schemas import dump_problem
from lotwise_schemas.studies.answers import StrategySchema
from lotwise_schemas.studies.fits.answer import FitSchema, FitsSchema
from lotwise_schemas.studies.kinds import KINDS, dump_arguments

_Answer = TypeVar("_Answer")


def served_job(
    client: Client,
    study: AnyStudy,
    on_progress: Callable[[Progress], None] = lambda _: None,
    stop: Callable[[], bool] = lambda: False,
) -> dict[str, Any]:
    """The study's job, once it has ended."""
    request = dump_arguments(study)
    if problem := getattr(study, "problem", None):
        request["problem"] = dump_problem(problem)
    return client.study(f"/v1/{study.kind.removesuffix('s')}s", request, on_progress, stop)


def served_answer(
    client: Client,
    study: Study[Any, _Answer],
    on_progress: Callable[[Progress], None],
    stop: Callable[[], bool],
) -> _Answer | None:
    load = _LOADERS.get(study.kind) or KINDS[study.kind].answer().load
    job = served_job(client, study, on_progress, stop)
    return cast("_Answer | None", client.read(job, "result", load))


def _load_comparison(data: Mapping[str, Any]) -> Comparison:
    strategies = {name: StrategySchema().load(each) for name, each in data["strategies"].items()}
    return Comparison(complete=data["complete"], strategies=strategies)


def _load_fits(data: Mapping[str, Any]) -> Fits:
    """JSON has by name what the objects have as rows, and repeats the machines' ages."""
    fields: Mapping[str, Any] = FitsSchema().fields
    plain = {
        name: fields[name].read(data[name], name)
        for name in (fields.keys() & data.keys()) - {"fits", "ages"}
    }
    return Fits(**plain, fits=tuple(map(_load_fit, data["fits"])))


def _load_fit(data: Mapping[str, Any]) -> Fit:
    def distribution(name: str) -> Any:
        field: Any = FitSchema().fields[name]
        return data.get(name) and field.read(data[name], name)

    def intervals(name: str) -> tuple[Interval, ...]:
        return tuple(
            Interval(parameter=p, low=ends[0], high=ends[1]) for p, ends in data[name].items()
        )

    def effect(level: str) -> LevelEffect:
        low, high = data["effect_intervals"].get(level, (0.0, 1.0))
        return LevelEffect(level=level, estimate=data["effects"][level], low=low, high=high)

    return Fit(
        distribution=distribution("distribution"),
        log_likelihood=data["log_likelihood"],
        aic=data["aic"],
        intervals=intervals("intervals"),
        machine=data.get("machine"),
        failure=distribution("failure"),
        shift=distribution("shift"),
        shift_intervals=intervals("shift_intervals") if "shift_intervals" in data else None,
        levels=tuple(map(effect, data["effects"])) if "effects" in data else None,
    )


_LOADERS: Mapping[str, Callable[[Any], Any]] = {"comparison": _load_comparison, "fit": _load_fits}

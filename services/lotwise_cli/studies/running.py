"""From a command's arguments to a study, and from its answer to the terminal or a file."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import click

from lotwise import Problem, Progress
from lotwise.data.own_plan import OwnPlan
from lotwise.studies.study import AnyStudy, Study
from lotwise.studies.threads import run_study
from lotwise_cli.client import Client, server_option
from lotwise_cli.errors import NO_PLAN, BadInput, Failure
from lotwise_cli.files import Output, refuse_to_overwrite
from lotwise_cli.interrupt import stop_on_interrupt
from lotwise_cli.output import emit, json_text, output_options
from lotwise_cli.plots import Draw, plot_option, save_figure
from lotwise_cli.progress import live_progress
from lotwise_cli.source import open_input, open_problem, problem_argument, warnings_so_far
from lotwise_cli.studies.served import served_answer
from lotwise_cli.terminal import tell
from lotwise_schemas import InvalidInput
from lotwise_schemas.sheets import read_plan
from lotwise_schemas.studies.kinds import dump_answer, load_study
from lotwise_schemas.studies.plans import load_plan
from lotwise_schemas.studies.sheets import study_sheets

_Answer = TypeVar("_Answer")
_Study = TypeVar("_Study", bound=AnyStudy)
_Command = TypeVar("_Command", bound=Callable[..., Any])

plan_argument = click.argument(
    "plan_source", metavar="PLAN", type=click.Path(allow_dash=True, readable=False)
)
workers_option = click.option(
    "--workers",
    type=click.IntRange(1, 1024),
    metavar="N",
    help="Work on this many parts at once. Default: one for each core.",
)


@dataclass(frozen=True)
class Outlets:
    """Where the user wants an answer, and from which server if not from this machine."""

    plot: Path | None
    as_json: bool
    output: Output | None
    client: Client | None

    def answer(
        self,
        study: Study[Any, _Answer],
        report: Callable[[_Answer], Iterable[str]],
        workers: int | None = None,
    ) -> _Answer:
        """Work the study out, and print or write its answer."""
        found = answer_to(study, workers, self.client)
        whole: Any = found
        if hasattr(whole, "warnings"):
            whole = replace(whole, warnings=(*warnings_so_far(), *whole.warnings))
        emit_answer(study, whole, lambda: report(found), as_json=self.as_json, output=self.output)
        return found

    def draw(self, picture: Draw, *, has_plan: bool = True) -> None:
        """The command's last step. Without a plan there is no picture, and the status says so."""
        save_figure(self.plot, picture, possible=has_plan)
        if not has_plan:
            raise click.exceptions.Exit(NO_PLAN)


def _study_options(command: _Command) -> _Command:
    """`--server`, `--plot`, `--json` and `-o`, which the command takes as one `Outlets`."""

    @wraps(command)
    def gathering(
        plot: Path | None,
        as_json: bool,
        output: Output | None,
        client: Client | None,
        **others: Any,
    ) -> None:
        command(outlets=Outlets(plot, as_json, output, client), **others)

    return cast(_Command, server_option(plot_option(output_options(gathering))))


def solving_study(command: _Command) -> _Command:
    """PROBLEM and the options of a study made of solves. The command takes the problem as read."""

    @wraps(command)
    def reading(source: str, time_limit: float | None, gap: float | None, **others: Any) -> None:
        flags = {"time_limit": time_limit, "gap": gap}
        problem = open_problem(source, {k: v for k, v in flags.items() if v is not None})
        refuse_to_overwrite(source, others["outlets"].output)
        command(problem=problem, **others)

    time_limit = click.option(
        "--time-limit", type=float, metavar="S", help="Stop each solve after this many seconds."
    )
    gap = click.option(
        "--gap", type=float, metavar="G", help="Stop each solve once proven this close to the best."
    )
    return cast(
        _Command, problem_argument(time_limit(gap(workers_option(_study_options(reading)))))
    )


def plan_study(command: _Command) -> _Command:
    """PROBLEM, PLAN and the options of a study of one plan. The command takes both as read."""

    @wraps(command)
    def reading(source: str, plan_source: str, **others: Any) -> None:
        problem, plan = open_with_plan(source, plan_source)
        for each in (source, plan_source):
            refuse_to_overwrite(each, others["outlets"].output)
        command(problem=problem, plan=plan, **others)

    return cast(_Command, problem_argument(plan_argument(_study_options(reading))))


def open_with_plan(source: str, plan_source: str) -> tuple[Problem, OwnPlan]:
    if source == plan_source == "-":
        raise click.UsageError("Only one of PROBLEM and PLAN can come from standard input.")
    problem = open_problem(source)
    return problem, open_input(
        plan_source, lambda file: read_plan(file, problem, lambda data: load_plan(data, problem))
    )


def checked(study_type: type[_Study], arguments: Mapping[str, object]) -> _Study:
    """The study, checked as the service checks it. Faults are named by their flags."""
    try:
        return cast(_Study, load_study(study_type.kind, arguments))
    except InvalidInput as error:
        faults = [replace(f, pointer=f"--{f.pointer.split('/')[1]}") for f in error.faults]
        raise BadInput.listing("The command", faults) from None


def answer_to(
    study: Study[Any, _Answer], workers: int | None = None, client: Client | None = None
) -> _Answer:
    """After Ctrl-C, what there is of it."""
    if client and workers:
        raise click.UsageError("--workers is for this machine; a server has its own workers.")
    with stop_on_interrupt() as stop, live_progress(_describe) as show:
        if client:
            answer = served_answer(client, study, show, stop)
        else:
            answer = run_study(study, workers=workers, on_progress=show, stop=stop)
    if answer is None:
        raise Failure("Stopped before there was anything to show.")
    if not getattr(answer, "complete", True):
        tell("Stopped on request. This is the answer so far.")
    return answer


def emit_answer(
    study: AnyStudy,
    answer: object,
    as_lines: Callable[[], Iterable[str]],
    *,
    as_json: bool,
    output: Output | None,
) -> None:
    data = cache(lambda: dump_answer(study.kind, answer))
    emit(
        lambda: json_text(data()),
        as_lines,
        lambda: study_sheets(study.kind, data(), getattr(study, "problem", None)),
        as_json=as_json,
        output=output,
    )


def _describe(progress: Progress) -> str:
    done, total = progress.chunks_done, progress.chunks_total
    return f"{done:,} of {total:,} parts done" if done else "working"

"""A problem with its plan."""

from collections.abc import Iterable

import click

from lotwise import OwnPlan, Problem
from lotwise_cli.source import open_input, open_problem
from lotwise_schemas.cycle.requests import refuse_no_plan
from lotwise_schemas.sheets import read_plan
from lotwise_schemas.studies.plans import load_plan

FILE = click.Path(allow_dash=True, readable=False)


def allow_one_from_standard_input(sources: Iterable[str | None]) -> None:
    if list(sources).count("-") > 1:
        raise click.UsageError("Only one file can come from standard input.")


def open_planned(source: str, plan_source: str) -> tuple[Problem, OwnPlan]:
    problem = open_problem(source)

    def load(data: object) -> OwnPlan:
        refuse_no_plan(data)
        return load_plan(data, problem)

    return problem, open_input(plan_source, lambda file: read_plan(file, problem, load))

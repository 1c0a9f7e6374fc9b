"""Objects built in Python are checked as files are."""

import doctest
import inspect
import math
import random
import re
from dataclasses import fields, is_dataclass, replace

import numpy as np
import pytest

import lotwise
import lotwise_schemas
from lotwise import Machine, Options, Period, PinnedLot, Problem, Product, Routing, Weibull
from lotwise.checks.coherence import require_coherent
from lotwise.data import distributions, own_plan, problem, result
from lotwise_schemas import InvalidInput, dump_problem, load_problem
from tests.paths import WEAR, read
from tests.schemas.inputs import changed, week
from tests.schemas.results import result_for

SMALL = Problem(
    periods=(Period(id="Jan"), Period(id="Feb")),
    products=(Product(id="A", demand=(10.0, 20.0), price=5.0),),
    machines=(Machine(id="M"),),
    routings=(Routing(product="A", machine="M", rate=100.0),),
)
LOT = PinnedLot(product="A", machine="N", period="Jan", quantity=1)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"machines": [Machine(id="M", pm_slots=2)]},
            'problem.machines[0].pm_levels: Machine "M": pm_slots is above 0, so pm_levels needs',
        ),
        ({"machines": [Machine(id="M", repair_cost=-1)]}, "repair_cost must not be negative"),
        ({"products": [Product(id="A", demand=[1, math.nan], price=1)]}, ".demand[1]: "),
        ({"machines": [Machine(id="M"), Machine(id="N")], "pinned_lots": [LOT]}, "no routing"),
        ({"machines": [Machine(id="M", shift=Weibull(shape=0, scale=1))]}, "shape must be above"),
        ({"machines": [Machine(id="M", shift={"shape": 2})]}, "must be a Weibull, Exponential"),
        ({"machines": [{"id": "M"}]}, "must be a lotwise.Machine, not an object"),
        ({"machines": Machine(id="M")}, "machines must be a list of rows"),
        ({"periods": [Period(id=t) for t in range(401)]}, "the limit is 400"),
        # Only a file turns a number into text.
        (
            {"machines": [Machine(id="1")], "routings": [Routing(product="A", machine=1, rate=1)]},
            "no machine 1.",
        ),
    ],
)
def test_solve_names_the_place_and_the_cause(changes, words):
    with pytest.raises(ValueError, match=re.escape(words)):
        lotwise.solve(replace(SMALL, **changes))


def test_lists_ints_and_numpy_are_taken_for_tuples_and_floats():
    loose = replace(
        SMALL,
        periods=list(SMALL.periods),
        products=[Product(id=np.str_("A"), demand=np.array([10, 20]), price=np.int64(5))],
        machines=[Machine(id="M", may_idle=0, pm_slots=np.int32(0), repair_cost=np.float32(0))],
        routings=(each for each in [Routing(product="A", machine="M", rate=100, max_lot=math.inf)]),
        pm_budget=math.inf,
    )
    assert repr(require_coherent(loose)) == repr(SMALL)


def test_what_only_python_can_say_keeps_its_meaning():
    own = replace(
        SMALL,
        periods=[Period(id=1), Period(id=2)],
        metadata={"order": object()},
        options=Options(time_limit=math.inf),
    )
    checked = require_coherent(own)
    assert [period.id for period in checked.periods] == [1, 2]
    assert (checked.metadata, checked.options.time_limit) == (own.metadata, 86_400)


def test_a_result_is_a_previous_plan_in_python_too():
    last = result_for(periods=("W0", "W1"))
    as_file = load_problem(week() | {"previous_plan": lotwise_schemas.dump_result(last)})
    assert require_coherent(replace(load_problem(week()), previous_plan=last)) == as_file


def leaves(value, path=()):
    """The path of each plain value or list of them in an object, whether it is set or not."""
    if is_dataclass(value):
        for field in fields(value):
            yield from leaves(getattr(value, field.name), (*path, field.name))
    elif isinstance(value, tuple) and value and is_dataclass(value[0]):
        for position, row in enumerate(value):
            yield from leaves(row, (*path, position))
    else:
        yield path


def with_value(whole, path, value):
    if not path:
        return value
    step, *rest = path
    if isinstance(step, int):
        return (*whole[:step], with_value(whole[step], rest, value), *whole[step + 1 :])
    return replace(whole, **{step: with_value(getattr(whole, step), rest, value)})


def outcome_as_file(data):
    try:
        return load_problem(data)
    except InvalidInput as error:
        return sorted(fault.pointer for fault in error.faults)


def outcome_as_object(built):
    try:
        return require_coherent(built)
    except ValueError as error:
        places = re.findall(r"^problem(\S*):", str(error), re.MULTILINE)
        return sorted(re.sub(r"[.\[]", "/", place).replace("]", "") for place in places)


VALUES = [None, -1, 0.5, 2, 65, 1e-9, 1e31, math.nan, True, "", "none", "W1", "W2", "carried"]
VALUES += ["renewed", "service", [], [0], [1, 2, 3, 4], [-1] * 6, ["none"], ["service", "service"]]
# A file can hold a Weibull distribution that Python cannot even build.
UNLIKE = {"scale", "lambda_", "time_limit"}


@pytest.mark.parametrize(
    "name", ["pinned-idle-and-roster", "previous-plan", "renewed-with-rules", "lot-under-way"]
)
def test_files_and_objects_are_refused_alike(name):
    sound, rng, refused = load_problem(read(WEAR / f"{name}.json")), random.Random(name), 0
    paths = [path for path in leaves(sound) if path[-1] not in {*UNLIKE, "metadata"}]
    for _ in range(100):
        built, changes = sound, {}
        for path in rng.sample(paths, rng.choice([1, 1, 2])):
            # A file turns a whole number into an id's text, where an object keeps it.
            value = rng.choice([each for each in VALUES if path[-1] != "id" or each not in (-1, 2)])
            built = with_value(built, path, value)
            changes["".join(f"/{step}" for step in path)] = value
        as_file, as_object = (
            outcome_as_file(changed(changes, dump_problem(sound))),
            outcome_as_object(built),
        )
        if isinstance(as_object, Problem):
            as_object = load_problem(dump_problem(as_object))
        assert as_object == as_file, changes
        refused += isinstance(as_file, list)
    assert 50 < refused < 95


DATA = [distributions, own_plan, problem, result]


@pytest.mark.parametrize("module", [*DATA, lotwise_schemas.problem, lotwise_schemas.result])
def test_the_docstrings_examples_hold_and_every_field_is_explained(module):
    assert doctest.testmod(module).failed == 0
    for _, each in inspect.getmembers(module, is_dataclass) if module in DATA else ():
        explained = re.findall(r"^    (\w+): ", inspect.getdoc(each), re.MULTILINE)
        assert explained == [field.name for field in fields(each)], each

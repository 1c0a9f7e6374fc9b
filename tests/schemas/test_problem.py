import dataclasses
import json

import numpy as np
import pytest
from marshmallow import Schema, ValidationError, fields

from lotwise import Exponential, Gamma, Lognormal, Options, PinnedLot, PinnedPm, Weibull
from lotwise.checks.advice import problem_warnings
from lotwise_schemas import dump_problem, load_problem, read_problem
from lotwise_schemas.examples import EXAMPLES, example
from lotwise_schemas.problem import ProblemSchema
from tests.paths import BENCH, CASES, WEAR, read
from tests.schemas.inputs import all_schemas, changed, plant

FILES = [path for folder in (CASES, WEAR, BENCH) for path in sorted(folder.glob("*.json"))]
FILES = [path for path in FILES if not path.name.startswith("expected")]


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_a_dumped_problem_loads_to_an_equal_one(path):
    problem = read_problem(path.read_bytes())
    assert read_problem(json.dumps(dump_problem(problem)).encode()) == problem


def test_every_field_of_the_engine_has_a_described_field_in_its_schema():
    schemas = all_schemas()
    assert len(schemas) >= 20
    for schema in schemas:
        names = {field.name for field in dataclasses.fields(schema.model)}
        assert set(schema.dump_fields) == names
        assert all(field.metadata["description"] for field in schema.fields.values())


def test_values_arrive_where_the_engine_expects_them():
    problem = load_problem(example("moulding-shop"))
    assert problem.products[0].demand == (4200, 4600, 3800, 5000)
    assert problem.products[2].nonconforming_price == -0.05
    assert problem.machines[1].slot_counts == (1, 2)
    assert problem.working_times(problem.machines[1]) == (120, 120, 0, 120)
    assert problem.pinned_pm == (
        PinnedPm(machine="IM-650", period="W14", levels=("service", "clean")),
    )
    assert problem.pinned_lots == (
        PinnedLot(product="crate", machine="IM-650", period="W14", quantity=4000),
    )


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"distribution": "weibull", "shape": 3, "scale": 2}, Weibull(shape=3, scale=2)),
        (
            {"distribution": "weibull", "shape": 6, "scale": None, "lambda": 1e-40},
            Weibull(shape=6, lambda_=1e-40),
        ),
        ({"distribution": "exponential", "mean": 1e300}, Exponential(mean=1e300)),
        ({"distribution": "gamma", "shape": 2, "scale": 3}, Gamma(shape=2, scale=3)),
        ({"distribution": "lognormal", "sigma": 2, "median": 3}, Lognormal(sigma=2, median=3)),
    ],
)
def test_each_distribution_is_read_and_written(given, expected):
    problem = load_problem(changed({"/machines/0/shift": given}))
    assert problem.machines[0].shift == expected
    written = dump_problem(problem)["machines"][0]["shift"]
    assert written == {key: value for key, value in given.items() if value is not None}


def test_null_is_the_same_as_leaving_a_field_out():
    data = plant()
    schema = ProblemSchema()
    for table in ("periods", "products", "machines", "routings"):
        data[table][0] = dict.fromkeys(schema.fields[table].inner.schema.fields) | data[table][0]
    problem = load_problem(dict.fromkeys(schema.fields) | data)
    assert problem == load_problem(plant())
    assert problem.options == Options(time_limit=60, gap=1e-4, method="search", seed=0)


@pytest.mark.parametrize("number", [1001, 1001.0])
def test_a_whole_number_is_read_as_its_text(number):
    problem = load_problem(changed({"/products/0/id": number, "/routings/0/product": "1001"}))
    assert problem.products[0].id == "1001"


def test_python_callers_may_pass_tuples_and_numpy_numbers():
    data = changed({"/products/0/demand": tuple(np.array([50, 48, 48]))})
    assert load_problem(data) == load_problem(example("paper-1"))


def test_metadata_comes_back_untouched_and_is_not_shared_with_the_caller():
    metadata = {"order": 10**25, "note": None, "rows": [1.0, True, {"é": "\x00"}], "periods": 3}
    problem = load_problem(changed({"/metadata": metadata}))
    text = json.dumps(metadata)
    metadata["rows"].clear()
    assert json.dumps(dump_problem(problem)["metadata"]) == text


def test_options_given_apart_replace_only_their_own_fields():
    data = json.dumps(changed({"/options": {"seed": 7, "gap": 0.5}})).encode()
    assert read_problem(data, options={"gap": 0}).options == Options(seed=7, gap=0)


def test_the_schema_works_inside_any_other_marshmallow_schema():
    outer = Schema.from_dict({"problems": fields.Nested(ProblemSchema, many=True)})()
    assert outer.load({"problems": [plant()]}) == {"problems": [load_problem(plant())]}
    with pytest.raises(ValidationError, match="/0/pm_budget"):
        outer.load({"problems": [changed({"/pm_budget": -1})]})
    assert list(ProblemSchema().validate(changed({"/routings/0/product": "Z"}))) == [
        "/routings/0/product"
    ]


@pytest.mark.parametrize("name", ["paper-1", "paper-2"])
def test_the_papers_examples_are_the_cases_with_known_optima(name):
    assert example(name) == read(CASES / f"{name}.json")


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_is_valid_and_draws_no_warning(name):
    assert problem_warnings(load_problem(example(name))) == ()


def test_only_listed_names_are_examples():
    with pytest.raises(KeyError):
        example("../examples/paper-1")

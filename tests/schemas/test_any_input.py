"""Whatever comes in is read or refused, and the OpenAPI document tells which."""

import json
from dataclasses import asdict
from functools import cache

from apispec import APISpec
from apispec.ext.marshmallow import MarshmallowPlugin
from hypothesis import strategies as st
from jsonschema import Draft202012Validator

from lotwise.checks.advice import problem_warnings
from lotwise_schemas import InvalidInput, dump_problem, dump_result, load_problem, read_problem
from lotwise_schemas.examples import example
from lotwise_schemas.problem import ProblemSchema
from lotwise_schemas.result import ResultSchema
from tests.paths import WEAR, read
from tests.runs import drawn_from
from tests.schemas.inputs import changed
from tests.schemas.results import NO_PLAN, PLAN

# What JSON Schema cannot say, or says only in a description.
BEYOND_JSON_SCHEMA = {"unknown_id", "repeated_id", "repeated_row", "no_routing", "wrong_length"}
BEYOND_JSON_SCHEMA |= {"not_finite", "invalid_text"}


def pointers(value, at=""):
    if isinstance(value, dict | list):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield f"{at}/{key}"
            yield from pointers(each, f"{at}/{key}")


POINTERS = [*pointers(example("moulding-shop")), "/metadata", "/options", "/version"]
WORDS = st.sampled_from(["id", "method", "enumerate", "lambda", "W14", "lid", "a\ud800", "~/", ""])
NUMBERS = st.sampled_from([0, 1, 2.0, -1, 65, 0.5, 1e-31, 1e30, 1e31, 5e-324, 10**400])
VALUES = st.recursive(
    st.none() | st.booleans() | NUMBERS | st.floats() | WORDS | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(WORDS, inner, max_size=2),
    max_leaves=4,
)


@cache
def validator(schema):
    spec = APISpec("Lotwise", "1", "3.1.0", plugins=[MarshmallowPlugin()])
    spec.components.schema("Root", schema=schema)
    document = json.loads(json.dumps(spec.to_dict(), allow_nan=False))
    for component in document["components"]["schemas"].values():
        Draft202012Validator.check_schema(component)
    return Draft202012Validator({"$ref": "#/components/schemas/Root", **document})


def read_or_refuse(data):
    """The faults, having checked that either outcome can be stored and sent."""
    try:
        problem = read_problem(data)
    except InvalidInput as error:
        sent = error.faults
        assert sent
        json.dumps([asdict(fault) for fault in sent], ensure_ascii=False).encode()
        return sent
    stored = json.dumps(dump_problem(problem), ensure_ascii=False, allow_nan=False).encode()
    assert read_problem(stored) == problem
    json.dumps([asdict(warning) for warning in problem_warnings(problem)], allow_nan=False)
    return ()


@drawn_from(
    st.dictionaries(st.sampled_from(POINTERS), VALUES, min_size=2, max_size=6), quick=100, full=300
)
def test_wrong_values_anywhere_never_crash_the_reader(changes):
    inside_out = dict(sorted(changes.items(), reverse=True))
    read_or_refuse(json.dumps(changed(inside_out, "moulding-shop")).encode())


@drawn_from(
    st.integers(0, 1200),
    st.integers(0, 20),
    st.binary(max_size=6),
    st.booleans(),
    quick=100,
    full=300,
)
def test_damaged_bytes_never_crash_the_reader(start, length, noise, wide):
    data = json.dumps(example("paper-1")).encode("utf-16" if wide else "utf-8")
    read_or_refuse(data[:start] + noise + data[start + length :])


def without_dust(data):
    """The reader takes a formula's −3.5e-15 for 0, which the schema does not offer."""

    def number(text):
        return 0.0 if -1e-9 < float(text) < 0 else float(text)

    return json.loads(json.dumps(data), parse_float=number)


@drawn_from(st.sampled_from(POINTERS), VALUES, quick=100, full=300)
def test_the_openapi_schema_and_the_reader_agree(pointer, value):
    data = changed({pointer: value}, "moulding-shop")
    faults = read_or_refuse(json.dumps(data).encode())
    if validator(ProblemSchema).is_valid(without_dust(data)):
        between_fields = ("/pm_levels", "/pm_slots", "/options/method")
        assert all(
            fault.code in BEYOND_JSON_SCHEMA or fault.pointer.endswith(between_fields)
            for fault in faults
        )
    else:
        assert faults


def test_what_is_written_fits_the_openapi_schema():
    validator(ProblemSchema).validate(dump_problem(load_problem(example("moulding-shop"))))
    for name in ("pinned-idle-and-roster", "previous-plan", "required-pm", "lot-under-way"):
        validator(ProblemSchema).validate(dump_problem(load_problem(read(WEAR / f"{name}.json"))))
    validator(ResultSchema).validate(dump_result(PLAN))
    validator(ResultSchema).validate(dump_result(NO_PLAN))

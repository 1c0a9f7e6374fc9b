"""Nothing is lost between JSON, workbooks and CSV, and users' text stays text."""

import csv
import io
import shutil
import subprocess
from dataclasses import replace

import pytest
from hypothesis import strategies as st

from lotwise import Notice, Result
from lotwise_schemas import dump_problem, dump_result, load_problem
from lotwise_schemas.examples import EXAMPLES, example
from lotwise_schemas.sheets import (
    problem_sheets,
    read_any,
    result_sheets,
    write_csv,
    write_workbook,
    write_zip,
)
from tests.paths import CASES, WEAR, read
from tests.runs import drawn_from, slow
from tests.schemas.results import NO_PLAN, PLAN
from tests.schemas.sheets.books import PROBLEM, as_workbook, opened, tables

AWKWARD = [
    *(
        "=1+1",
        "+1",
        "-A1",
        "@SUM(A1)",
        "'=1+1",
        "'t",
        '="7"',
        '"q"',
        '" q"',
        "\t=1",
        " a ",
        "a\r\nb",
    ),
    *("007", "7", "1.0", "1,0", "1e3", "TRUE", "null", "#REF!", "#1", "2026-01", "1/2", "a", "A"),
    *("a, b", "a;b", "[1]", "_x000D_", "x005F_", "<r>a</r>", "\0", "é", "id", "period", "sep=;"),
]
FILES = [path for each in (CASES, WEAR) for path in sorted(each.glob("*.json"))]
FILES = [path for path in FILES if not path.name.startswith("expected")]
in_every_form = pytest.mark.parametrize("write", [write_workbook, write_csv, write_zip])


def back(written):
    loaded = read_any(written)
    assert loaded.warnings == ()
    return loaded.value


def plant_named(names):
    return load_problem(
        {
            "name": names[0],
            "metadata": {name: name for name in names},
            "periods": [{"id": name} for name in names],
            "products": [{"id": n, "demand": list(range(len(names))), "price": 1} for n in names],
            "machines": [{"id": n, "pm_slots": 2, "pm_levels": [{"id": n}]} for n in names],
            "routings": [{"product": name, "machine": name, "rate": 1} for name in names],
            "pinned_pm": [{"machine": n, "period": n, "levels": [n, n]} for n in names],
        }
    )


def forms_in(data, at=""):
    """Each field that the data uses, and its value where that is a choice."""
    if isinstance(data, dict):
        return {form for key in data for form in forms_in(data[key], f"{at}/{key}")}
    if isinstance(data, list):
        return {form for each in data for form in forms_in(each, f"{at}[]")}
    is_choice = at.endswith(("distribution", "shortage", "accounting", "wear"))
    return {(at, data if is_choice else None)}


def with_every_form():
    """A few problems, which between them are written in every form that any of the files is."""
    data = {path.stem: read(path) for path in FILES} | {name: example(name) for name in EXAMPLES}
    problems = {name: load_problem(each) for name, each in data.items()}
    forms = {name: forms_in(dump_problem(each)) for name, each in problems.items()}
    left, chosen = set().union(*forms.values()), {}
    while left:
        name = max(forms, key=lambda name: len(forms[name] & left))
        chosen[name], left = problems[name], left - forms[name]
    return chosen


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_every_case_survives_a_workbook_and_then_csv(path):
    problem = load_problem(read(path))
    from_workbook = back(write_workbook(problem_sheets(problem)))
    assert back(write_csv(problem_sheets(from_workbook))) == problem


@in_every_form
@pytest.mark.parametrize("names", [AWKWARD, [name for name in AWKWARD if not name.isalpha()]])
def test_awkward_text_reads_back_unchanged(write, names):
    problem = plant_named(names)
    assert back(write(problem_sheets(problem))) == problem


def test_no_cell_that_is_written_can_run_as_a_formula():
    sheets = problem_sheets(plant_named([name for name in AWKWARD if not name.isalpha()]))
    workbook = opened(write_workbook(sheets))
    assert workbook["products"]["A2"].value == "=1+1"
    assert {c.data_type for sheet in workbook for row in sheet for c in row} == {"s", "n"}
    for file in write_csv(sheets).values():
        cells = [cell for row in csv.reader(io.StringIO(file.decode("utf-8-sig"))) for cell in row]
        assert not [cell for cell in cells if cell.startswith(tuple("=+-@\t\r"))]


@in_every_form
@pytest.mark.parametrize(
    "result",
    [
        PLAN,
        NO_PLAN,
        Result(status="no_solution", stopped_by=None),
        replace(
            PLAN, name="=1+1", warnings=(Notice(code="x", message="-a\nb", amount=-1 / 3),) * 2
        ),
    ],
)
def test_a_result_survives(write, result):
    assert dump_result(back(write(result_sheets(result)))) == dump_result(result)


_TEXT = st.sampled_from(AWKWARD) | st.text(st.characters(codec="utf-8"), min_size=1, max_size=6)
_AMOUNT = st.floats(0, 1e30) | st.sampled_from([1.234, 0.1 + 0.2, 1234, 1e15 + 2])
_POSITIVE = st.floats(1e-30, 1e30)
_SHARE = st.floats(1e-9, 1)
_DISTRIBUTION = st.one_of(
    st.fixed_dictionaries({"distribution": st.just(name), **dict.fromkeys(keys.split(), _POSITIVE)})
    for name, keys in [
        ("weibull", "shape scale"),
        ("weibull", "shape lambda"),
        ("exponential", "mean"),
        ("gamma", "shape scale"),
        ("lognormal", "sigma median"),
    ]
)


@st.composite
def problems(draw):
    def ids():
        return draw(st.lists(_TEXT, min_size=1, max_size=3, unique=True))

    def some(**fields):
        return draw(st.fixed_dictionaries({}, optional=fields))

    periods, products, machines, levels = ids(), ids(), ids(), ids()
    series = _AMOUNT | st.lists(_AMOUNT, min_size=len(periods), max_size=len(periods))
    slots = draw(st.integers(0, 3))
    product = {"nonconforming_price": st.floats(-1e9, 0), "min_stock": series}
    product["min_stock_cost"] = series
    routing = {"setup_cost": series, "nonconforming_rate": _SHARE, "max_lot": _POSITIVE}
    machine = {"shift": _DISTRIBUTION, "working_time": series, "may_idle": st.booleans()}
    pin = {"machine": machines[-1], "period": periods[-1]}
    carried = {
        "id": "carried",
        "wear": "carried",
        "pm_levels": [{"id": each, **some(crew_time=_AMOUNT)} for each in levels],
        "rosters": [
            {"id": each, "working_time": draw(series), **some(cost=series)} for each in ids()
        ],
        **some(opening_age=_AMOUNT, max_age=series, correction_cost=_AMOUNT),
    }
    previous = {**pin, "levels": levels, **some(roster=_TEXT, idle=st.booleans())}
    return {
        **some(name=_TEXT | st.just(""), pm_budget=_AMOUNT, metadata=st.dictionaries(_TEXT, _TEXT)),
        "options": some(seed=st.integers(0, 2**63 - 1), gap=_AMOUNT),
        "periods": [{"id": each, **some(length=_POSITIVE, crew_time=_AMOUNT)} for each in periods],
        "products": [
            {"id": each, "demand": draw(series), "price": draw(series), **some(**product)}
            for each in products
        ],
        "machines": [
            {
                "id": each,
                "pm_slots": draw(st.sampled_from([slots, [slots], [slots, 0]])),
                "pm_levels": [
                    {"id": level, **some(cost=_AMOUNT, effect=_SHARE)} for level in levels
                ],
                **some(**machine),
            }
            for each in machines
        ]
        + [carried],
        "routings": [
            {"product": each, "machine": machines[-1], "rate": draw(_POSITIVE), **some(**routing)}
            for each in products
        ],
        "pinned_pm": [{**pin, "levels": [draw(st.sampled_from(levels)) for _ in range(slots)]}],
        "pinned_lots": [{**pin, "product": products[0], "quantity": draw(_AMOUNT)}],
        "required_pm": [{"machine": "carried", "any_of": levels, "latest": periods[-1]}],
        "previous_plan": {"maintenance": [previous]},
    }


@drawn_from(problems(), quick=12, full=40)
def test_any_problem_survives_to_the_last_digit(data):
    problem = load_problem(data)
    assert back(write_workbook(problem_sheets(problem))) == problem
    assert back(write_csv(problem_sheets(problem))) == problem


def to_15_digits(data):
    """As many as a spreadsheet program keeps."""
    if isinstance(data, dict):
        return {key: to_15_digits(value) for key, value in data.items()}
    if isinstance(data, list):
        return list(map(to_15_digits, data))
    return pytest.approx(data, rel=1e-14) if isinstance(data, float) else data


def a_sample():
    return {"presses": load_problem(example("presses")), "awkward": plant_named(AWKWARD[::4])}


def all_forms_and_text():
    # In halves, as LibreOffice is slow to save a table long enough to repeat its header in print.
    halves = {f"awkward-{half}": plant_named(AWKWARD[half::2]) for half in (0, 1)}
    return with_every_form() | halves


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice (soffice) is not installed")
@pytest.mark.parametrize("chosen", [a_sample, slow(all_forms_and_text)])
def test_workbooks_survive_being_opened_and_saved_by_libreoffice(tmp_path, chosen):
    problems = chosen()
    books = {name: write_workbook(problem_sheets(each)) for name, each in problems.items()}
    books["result"] = write_workbook(result_sheets(PLAN))
    formulas = {"demand!B2": "=40*B3", "demand!C2": "=B3-30", "products!D2": '=IF(B2>0,"",1)'}
    books["formulas"], problems["formulas"] = as_workbook(tables(formulas)), PROBLEM
    for name, data in books.items():
        (tmp_path / f"{name}.xlsx").write_bytes(data)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved"]
    subprocess.run([*command, *tmp_path.glob("*.xlsx")], cwd=tmp_path, check=True)
    saved = {name: back((tmp_path / "saved" / f"{name}.xlsx").read_bytes()) for name in books}
    assert dump_result(saved.pop("result")) == to_15_digits(dump_result(PLAN))
    for name, problem in problems.items():
        assert dump_problem(saved[name]) == to_15_digits(dump_problem(problem)), name

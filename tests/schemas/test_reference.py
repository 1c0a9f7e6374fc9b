"""The field reference keeps up with the code."""

import re

from lotwise_schemas.result import ProgressSchema
from tests.paths import ROOT
from tests.schemas.inputs import all_schemas

REFERENCE = (ROOT / "docs" / "fields.md").read_text(encoding="utf-8")


def listed_under(heading):
    section = REFERENCE.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    first_cells = re.findall(r"^\| (.*?) \|", section, re.MULTILINE)
    return set(re.findall(r"`(\w+)`", " ".join(first_cells)))


def test_every_field_is_in_the_reference():
    schemas = [schema for schema in all_schemas() if not isinstance(schema, ProgressSchema)]
    keys = {field.data_key or name for each in schemas for name, field in each.fields.items()}
    assert keys - set(re.findall(r"`(\w+)`", REFERENCE)) == set()


def test_the_reference_lists_the_fault_codes_that_exist():
    folders = ROOT / "schemas", ROOT / "lotwise/checks/inputs", ROOT / "lotwise/studies/fits"
    source = "".join(path.read_text("utf-8") for each in folders for path in each.rglob("*.py"))
    makers = (
        r"(?<!de)[Ff]ault\(|because\(|UnfitInputError\(|Unusable\(|refuse_header\([^\"]*|"
        r"code, \w+ = \(?|code = |else \(?"
    )
    made = rf'(?:{makers})\s*"([a-z]+_[a-z_]+|empty)"'
    assert set(re.findall(made, source)) == listed_under("Faults")


def test_the_reference_lists_the_warnings_that_a_check_can_give():
    advice = (ROOT / "lotwise" / "checks").glob("*advice.py")
    source = "".join(path.read_text("utf-8") for path in advice)
    assert set(re.findall(r'code="(\w+)"', source)) - listed_under("Warnings") == set()
    source = "".join(path.read_text("utf-8") for path in (ROOT / "schemas").rglob("*.py"))
    of_fits = set(re.findall(r"`(\w+)`", (ROOT / "docs" / "fitting.md").read_text("utf-8")))
    assert set(re.findall(r'warn\("(\w+)"', source)) - listed_under("Warnings") - of_fits == set()

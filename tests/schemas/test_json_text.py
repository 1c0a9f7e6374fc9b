import json

import pytest

from lotwise_schemas import InvalidInput, TooLarge, Unreadable, parse_json, read_problem
from lotwise_schemas.limits import MAX_BYTES, MAX_CONTAINERS
from tests.schemas.inputs import changed, faults_of, places

DATA = changed({"/name": "Gießerei 株式会社 🏭"})
TEXT = json.dumps(DATA, indent=1, ensure_ascii=False)


@pytest.mark.parametrize("mark", ["", "\ufeff", "\ufeff\ufeff"], ids=["bare", "bom", "two boms"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le"])
def test_any_unicode_encoding_is_read(encoding, mark):
    assert parse_json((mark + TEXT.replace("\n", "\r\n")).encode(encoding)) == DATA


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "empty"),
        (b'{\n"a": 1,\n}', "line 3, column 1"),
        (b'{"a": [1,]}', "Remove the comma"),
        (b'{\n// note\n"a": 1}', "no comments"),
        (b"{'a': 1}", "double quotes"),
        (b'{"a": True}', "lower case"),
        (b'{"a": 25%}', "0.25"),
        (b'{"a": 1}\n{"a": 2}', "one object only"),
        (b"```json\n{}\n```", "Markdown"),
        ('{\n"name": "Gießerei"}'.encode("cp1252"), "Line 2 is not valid UTF-8"),
        (b"PK\x03\x04\x14\x00\x08\xff", "workbook"),
    ],
)
def test_what_is_not_json_is_explained(data, words):
    with pytest.raises(Unreadable) as caught:
        parse_json(data)
    assert words in str(caught.value)


def test_json_cut_off_anywhere_says_so_with_its_line():
    text = '{\n"a": [1.5e-3, -2, true, false, null],\n"b": "x\\u00e9\\n"\n}'
    for end in range(1, len(text)):
        (fault,) = faults_of(text[:end].encode(), parse_json)
        line = text[:end].rstrip().count("\n") + 1
        assert f"cut off: it ends on line {line}," in fault.detail, text[:end]


def test_repeated_keys_and_words_that_are_not_numbers_are_found_at_their_place():
    data = b'{"a": [0, {"b": 1, "b": 1}], "c": [NaN, -Infinity], "d": ' + b"9" * 5000 + b"}"
    assert places(faults_of(data, parse_json)) == [
        ("/a/1/b", "repeated_key"),
        ("/c/0", "not_finite"),
        ("/c/1", "not_finite"),
        ("/d", "not_finite"),
    ]


def test_the_parsers_faults_and_the_schemas_come_together_and_once_each():
    text = json.dumps(changed({"/routings/0/machine": "saw"}))
    text = text.replace('"pm_slots": 3', '"pm_slots": 3, "pm_slots": 2, "repair_time": NaN')
    text = text.replace('"inspection_cost": 80', '"inspection_cost": 1e999')
    assert places(faults_of(text.encode(), read_problem)) == [
        ("/machines/0/inspection_cost", "not_finite"),
        ("/machines/0/pm_slots", "repeated_key"),
        ("/machines/0/repair_time", "not_finite"),
        ("/routings/0/machine", "unknown_id"),
    ]


@pytest.mark.parametrize("depth", [33, 100_000])
def test_nesting_stops_at_32_levels(depth):
    assert parse_json(b"[" * 32 + b"]" * 32)
    with pytest.raises(InvalidInput, match="32 levels"):
        parse_json(b"[" * depth + b"]" * depth)


def test_brackets_inside_text_are_not_nesting():
    data = ["\\", "[" * 40, '"' + "{" * 40, "", '\\"[' * 40]
    assert parse_json(json.dumps(data).encode()) == data


def test_millions_of_empty_lists_are_refused_before_they_are_built():
    with pytest.raises(InvalidInput, match="2,000,000 objects and lists"):
        parse_json(b"[" + b"[]," * MAX_CONTAINERS + b"1]")


def test_input_stops_at_32_mib():
    assert parse_json(b"1".ljust(MAX_BYTES)) == 1
    with pytest.raises(TooLarge, match="32 MiB"):
        parse_json(b"1".ljust(MAX_BYTES + 1))

"""A problem or a result, in whichever form it comes."""

from collections.abc import Mapping
from functools import partial

from lotwise import Problem, Result
from lotwise_schemas.faults import InvalidInput, Unreadable
from lotwise_schemas.json_text import read_json
from lotwise_schemas.notices import Loaded, noted
from lotwise_schemas.problem import load_problem, load_with_options, read_problem
from lotwise_schemas.result import load_result
from lotwise_schemas.sheets.cells.grid import Source
from lotwise_schemas.sheets.documents.problem_in import gather_problem
from lotwise_schemas.sheets.documents.result import gather_result
from lotwise_schemas.sheets.formats.book import is_packed, open_book, refuse_lone_csv
from lotwise_schemas.sheets.tables.contents import sheet_key
from lotwise_schemas.sheets.tables.reading import Reading


def read_any_problem(
    source: Source, options: Mapping[str, object] | None = None
) -> Loaded[Problem]:
    """The problem in JSON, a workbook, a zip or a folder. `options` replace its own."""
    if isinstance(source, bytes) and not is_packed(source):
        refuse_lone_csv(source, "problem")
        return noted(partial(read_problem, options=options), source)
    return read_problem_sheets(source, options)


def read_problem_sheets(
    source: Source, options: Mapping[str, object] | None = None
) -> Loaded[Problem]:
    """The problem in a workbook, a zip or a folder."""
    if isinstance(source, bytes) and not is_packed(source):
        refuse_lone_csv(source, "problem")
        raise Unreadable.because("unsupported_format", "This is not a workbook or a zip.")
    reading = Reading(open_book(source))
    if _holds_an_answer(reading):
        raise InvalidInput.because("missing_sheet", "This holds a plan or a study, not a problem.")
    return reading.run(gather_problem, partial(load_with_options, options))


def read_any(source: Source) -> Loaded[Problem | Result]:
    """A problem or a result, told apart by what it holds."""
    if isinstance(source, bytes) and not is_packed(source):
        refuse_lone_csv(source, "problem or result")
        return noted(read_json, source, _load_either)
    reading = Reading(open_book(source))
    if not _holds_an_answer(reading):
        return reading.run(gather_problem, load_problem)
    if not _has(reading, "sales"):
        detail = "This is neither a problem, which has products, nor a result, which has sales."
        raise InvalidInput.because("missing_sheet", detail)
    return reading.run(gather_result, load_result)


def _holds_an_answer(reading: Reading) -> bool:
    return not _has(reading, "products") and (_has(reading, "summary") or _has(reading, "lots"))


def _has(reading: Reading, name: str) -> bool:
    return any(sheet_key(tab.name) == sheet_key(name) for tab in (*reading.tabs, *reading.hidden))


def _load_either(data: object) -> Problem | Result:
    is_result = isinstance(data, dict) and "status" in data and "products" not in data
    return load_result(data) if is_result else load_problem(data)

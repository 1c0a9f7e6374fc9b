"""A problem or a result, in whichever form it comes."""

from collections.abc import Mapping
from functools import partial

from lotwise import Problem, Result
from lotwise_schemas.faults import Unreadable
from lotwise_schemas.json_text import read_json
from lotwise_schemas.problem import load_problem, load_with_options, read_problem
from lotwise_schemas.result import load_result
from lotwise_schemas.sheets.book import is_packed, open_book, refuse_lone_csv
from lotwise_schemas.sheets.contents import sheet_key
from lotwise_schemas.sheets.grid import Source
from lotwise_schemas.sheets.problem_in import gather_problem
from lotwise_schemas.sheets.reading import Loaded, Reading
from lotwise_schemas.sheets.result import gather_result


def read_any_problem(
    source: Source, options: Mapping[str, object] | None = None
) -> Loaded[Problem]:
    """The problem in JSON, a workbook, a zip or a folder. `options` replace its own."""
    if isinstance(source, bytes) and not is_packed(source):
        refuse_lone_csv(source, "problem")
        return Loaded(read_problem(source, options=options))
    return read_problem_sheets(source, options)


def read_problem_sheets(
    source: Source, options: Mapping[str, object] | None = None
) -> Loaded[Problem]:
    """The problem in a workbook, a zip or a folder."""
    if not is_packed(source):
        raise Unreadable.because("unsupported_format", "This is not an .xlsx workbook or a zip.")
    return Reading(open_book(source)).run(gather_problem, partial(load_with_options, options))


def read_any(source: Source) -> Loaded[Problem | Result]:
    """A problem or a result, told apart by what it holds."""
    if isinstance(source, bytes) and not is_packed(source):
        refuse_lone_csv(source, "problem or result")
        return Loaded(read_json(source, _load_either))
    reading = Reading(open_book(source))
    names = {sheet_key(tab.name) for tab in reading.tabs}
    if sheet_key("products") not in names and sheet_key("lots") in names:
        return reading.run(gather_result, load_result)
    return reading.run(gather_problem, load_problem)


def _load_either(data: object) -> Problem | Result:
    is_result = isinstance(data, dict) and "status" in data and "products" not in data
    return load_result(data) if is_result else load_problem(data)

"""Which form an input has, by its bytes and not its name, and the sheets in it."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath
from zipfile import ZipFile

from lotwise.checks.inputs.wording import encodable
from lotwise_schemas.faults import SheetFault, Unreadable
from lotwise_schemas.limits import MAX_BYTES, check_size
from lotwise_schemas.sheets.cells.grid import Grid, IsHeader, Source, Tab
from lotwise_schemas.sheets.formats.archives import (
    file_limit,
    open_archive,
    read_member,
    total_limit,
)
from lotwise_schemas.sheets.formats.csv_in import read_csv
from lotwise_schemas.sheets.formats.encodings import known_encoding

CSV_SUFFIXES = (".csv", ".tsv", ".txt")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_ZIPS = (b"PK\3\4", b"PK\5\6")
# A compound file, or the bare records that Excel wrote before 1993 and some ERPs still do.
_XLS = (
    b"\xd0\xcf\x11\xe0",
    b"\x09\x00\x04\x00",
    b"\x09\x02\x06\x00",
    b"\x09\x04\x06\x00",
    b"\x09\x08",
)
_BEFORE_TEXT = b"\0\xef\xbb\xbf\xff\xfe \t\r\n"
_CSV_HEADER = re.compile(rb'[\w "\x80-\xff]+[,;\t][^{}]*|\W*sep=.')
_WEB_PAGE = re.compile(rb"<(!doctype html|html|head|body|meta|style|table|div)\b", re.IGNORECASE)
_NOT_READ = {
    b"%PDF-": "a PDF document",
    b"<?xml": "an XML file, such as Excel 2003's XML Spreadsheet",
    b"<Workbook": "an XML Spreadsheet of Excel 2003",
    b"MIME-Version:": "a web archive",
}

_stated: ContextVar[str | None] = ContextVar("encoding", default=None)


@contextmanager
def csv_encoding(name: str | None) -> Iterator[None]:
    """Within this, every reader takes a CSV file that is not Unicode to be in this encoding."""
    token = _stated.set(known_encoding(name) if name else None)
    try:
        yield
    finally:
        _stated.reset(token)


def is_packed(source: Source) -> bool:
    """Whether this is a workbook, a zip or a folder, rather than one text file."""
    return not isinstance(source, bytes) or source.startswith(_ZIPS + _XLS)


def is_json(source: Source) -> bool:
    return isinstance(source, bytes) and _start(source).startswith((b"{", b"["))


def _start(text: bytes) -> bytes:
    return text[:2000].replace(b"\0", b"").lstrip(_BEFORE_TEXT)


def _is_web_page(data: bytes) -> bool:
    start = _start(data)
    is_excel_xml = b"<Workbook" in start and b"<html" not in start
    return start.startswith(b"<") and bool(_WEB_PAGE.search(start)) and not is_excel_xml


def _refuse_other_kinds(data: bytes, name: str | None = None) -> None:
    for mark, kind in _NOT_READ.items():
        if _start(data).startswith(mark):
            detail = f"This is {kind}, whatever its name. Give an .xlsx workbook or CSV instead."
            raise Unreadable([SheetFault("unsupported_format", "", detail, name, None)])


def refuse_lone_csv(data: bytes, noun: str) -> None:
    """For text where JSON is expected, which is often one table of several."""
    if _is_web_page(data):
        kind = "is a web page, whatever its name, and"
    else:
        _refuse_other_kinds(data)
        first_line = data[:1000].replace(b"\0", b"").splitlines()[:1]
        if is_json(data) or not any(_CSV_HEADER.fullmatch(line) for line in first_line):
            return
        kind = "looks like a CSV file, which"
    detail = f"This {kind} holds only one table of a {noun}. Give the whole folder, or a zip of it."
    raise Unreadable.because("unsupported_format", detail)


def is_table_file(path: str) -> bool:
    """Whether a file in a folder or zip may hold a table, and is not a system's litter."""
    parts = PurePosixPath(path.replace("\\", "/")).parts
    litter = any(part.startswith((".", "~$", "__MACOSX")) for part in parts)
    return path.lower().endswith(CSV_SUFFIXES + _WORKBOOK_SUFFIXES) and not litter


def open_book(source: Source, name: str = "") -> list[Tab]:
    """The sheets of a workbook, or the files of a zip or folder. A lone CSV is called `name`."""
    if not isinstance(source, bytes):
        check_size(sum(map(len, source.values())), total_limit(source), "The folder is")
        for each, data in source.items():
            check_size(len(data), file_limit(each), f"{encodable(each)} is")
        return _file_tabs({each: partial(source.__getitem__, each) for each in source})
    if not source.startswith(_ZIPS):
        check_size(len(source), MAX_BYTES, "The input is")
    if not is_packed(source):
        return [Tab(name, partial(_open_file, name, lambda: source, _stated.get()))]
    if (sheets := _workbook(source)) is not None:
        return sheets
    archive = open_archive(source)
    return _file_tabs({each: partial(read_member, archive, each) for each in archive.namelist()})


def _workbook(data: bytes) -> list[Tab] | None:
    """Each reader is imported when it is needed, since openpyxl takes a quarter of a second."""
    if data.startswith(_XLS):
        from lotwise_schemas.sheets.formats.xls_in import read_xls

        return read_xls(data)
    archive = open_archive(data)
    if "xl/workbook.bin" in archive.namelist():
        from lotwise_schemas.sheets.formats.xlsb_in import read_xlsb

        return read_xlsb(archive)
    if "[Content_Types].xml" in archive.namelist():
        from lotwise_schemas.sheets.formats.xlsx_in import read_xlsx

        return read_xlsx(data)
    if _is_open_document(archive):
        from lotwise_schemas.sheets.formats.ods_in import read_ods

        return read_ods(archive)
    return None


def _is_open_document(archive: ZipFile) -> bool:
    return bool({"content.xml", "encrypted-package"} & set(archive.namelist()))


def _file_tabs(files: Mapping[str, Callable[[], bytes]]) -> list[Tab]:
    paths = sorted(filter(is_table_file, files))
    stems = {path: encodable(PurePosixPath(path.replace("\\", "/")).stem) for path in paths}
    csv_stems = [stem for path, stem in stems.items() if path.lower().endswith(CSV_SUFFIXES)]
    if not csv_stems and len(paths) < 2:
        raise Unreadable.because("unsupported_format", "There are no CSV files in it.")
    # Saving every sheet of plant.xlsx as CSV gives plant-products.csv, and so on.
    prefixes = {stem[: stem.rfind("-") + 1] for stem in csv_stems}
    prefix = prefixes.pop() if len(prefixes) == 1 and csv_stems[1:] else ""
    names = {path: stem.removeprefix(prefix).strip() for path, stem in stems.items()}
    return [
        Tab(name, partial(_open_file, name, files[path], _stated.get()))
        for path, name in names.items()
    ]


def _open_file(
    name: str, load: Callable[[], bytes], encoding: str | None, is_header: IsHeader
) -> Grid:
    """One table: a CSV file, a web page, or a workbook with one sheet in view."""
    if is_packed(data := load()):
        sheets = [tab for tab in _workbook(data) or () if not tab.hidden]
        if len(sheets) != 1:
            detail = "In a folder or zip, a file holds one table. Save each of these as CSV."
            raise Unreadable([SheetFault("unsupported_format", "", detail, name, None)])
        return replace(sheets[0].open(is_header), name=name)
    if _is_web_page(data):
        from lotwise_schemas.sheets.formats.html_in import read_html

        return read_html(name, data, encoding, is_header)
    _refuse_other_kinds(data, name or None)
    return read_csv(name, data, encoding, is_header)

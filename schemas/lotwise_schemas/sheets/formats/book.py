"""Which form an input has, and the sheets in it."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import PurePosixPath

from lotwise_schemas.faults import SheetFault, TooLarge, Unreadable
from lotwise_schemas.limits import MAX_BYTES, MAX_FILES, MAX_UNPACKED_BYTES
from lotwise_schemas.sheets.cells.grid import Grid, IsHeader, Source, Tab
from lotwise_schemas.sheets.formats.csv_in import read_csv
from lotwise_schemas.wording import encodable

CSV_SUFFIXES = (".csv", ".tsv", ".txt")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_ZIP = b"PK"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_CSV_HEADER = re.compile(rb'[\w "\x80-\xff]+[,;\t][^{}]*|\W*sep=.')
_SAVE_AS = "Save it as an Excel Workbook (.xlsx)"
_ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
)


def is_packed(source: Source) -> bool:
    """Whether this is a workbook, a zip or a folder, rather than one text file."""
    return not isinstance(source, bytes) or source.startswith(
        (_ZIP + b"\3\4", _ZIP + b"\5\6", _OLD_OFFICE)
    )


def is_json(source: Source) -> bool:
    if not isinstance(source, bytes):
        return False
    return source[:1000].lstrip(b"\0\xef\xbb\xbf\xff\xfe \t\r\n").startswith((b"{", b"["))


def refuse_lone_csv(data: bytes, noun: str) -> None:
    """For text where JSON is expected, which is often one table of several."""
    first_line = data[:1000].replace(b"\0", b"").splitlines()[:1]
    if not is_json(data) and any(_CSV_HEADER.fullmatch(line) for line in first_line):
        detail = (
            f"This looks like a CSV file, which holds only one table of a {noun}. Give the whole "
            "folder, or a zip of it."
        )
        raise Unreadable.because("unsupported_format", detail)


def is_table_file(path: str) -> bool:
    """Whether a file in a folder or zip may hold a table, and is not a system's litter."""
    parts = PurePosixPath(path.replace("\\", "/")).parts
    litter = any(part.startswith((".", "~$", "__MACOSX")) for part in parts)
    return path.lower().endswith(CSV_SUFFIXES + _WORKBOOK_SUFFIXES) and not litter


def open_book(source: Source, name: str = "") -> list[Tab]:
    """The sheets of a workbook, or the files of a zip or folder. A lone CSV is called `name`."""
    if not isinstance(source, bytes):
        _check_size(sum(map(len, source.values())), MAX_UNPACKED_BYTES, "The folder is")
        for each, data in source.items():
            _check_size(len(data), MAX_BYTES, f"{encodable(each)} is")
        return _csv_tabs({each: partial(source.__getitem__, each) for each in source})
    _check_size(len(source), MAX_BYTES, "The input is")
    if source.startswith(_OLD_OFFICE):
        detail = f"This is an old .xls workbook, or one with a password. {_SAVE_AS}, without one."
        raise Unreadable.because("unsupported_format", detail)
    return _unpack(source) if is_packed(source) else [Tab(name, partial(read_csv, name, source))]


def _check_size(size: int, limit: int, subject: str) -> None:
    if size > limit:
        detail = f"{subject} larger than the limit of {limit // 2**20} MiB."
        raise TooLarge.because("too_large", detail)


def _unpack(data: bytes) -> list[Tab]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except _ZIP_ERRORS:
        detail = "The workbook or zip is damaged or cut off. Save or copy it again."
        raise Unreadable.because("invalid_workbook", detail) from None
    _check_archive(archive.infolist())
    names = archive.namelist()
    if "xl/workbook.bin" in names or "content.xml" in names:
        kind = "an OpenDocument (.ods)" if "content.xml" in names else "a binary (.xlsb)"
        raise Unreadable.because("unsupported_format", f"This is {kind} workbook. {_SAVE_AS}.")
    if "[Content_Types].xml" in names:
        # openpyxl takes a quarter of a second to import.
        from lotwise_schemas.sheets.formats.xlsx_in import read_xlsx

        return read_xlsx(data)
    return _csv_tabs({each: partial(_member, archive, each) for each in names})


def _check_archive(members: list[zipfile.ZipInfo]) -> None:
    """By the sizes that the archive declares, past which `zipfile` never unpacks."""
    _check_size(sum(each.file_size for each in members), MAX_UNPACKED_BYTES, "Unpacked, it is")
    if len(members) > MAX_FILES:
        raise TooLarge.because("too_large", f"It holds more than the limit of {MAX_FILES:,} files.")
    for each in members:
        if each.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # These are unpacked without regard to the declared size.
            detail = "The zip uses an unusual compression. Make it again with the standard Deflate."
            raise Unreadable.because("unsupported_format", detail)
        # Sheets are read as a stream and pictures not at all. The rest is held whole.
        if not each.filename.startswith(("xl/worksheets/", "xl/media/", "xl/pivotCache/")):
            _check_size(each.file_size, MAX_BYTES, f"Unpacked, {encodable(each.filename)} is")


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    try:
        with archive.open(name) as file:
            return file.read(MAX_BYTES)
    except _ZIP_ERRORS:
        detail = f"{encodable(name)} cannot be unpacked: the zip is damaged, or has a password."
        raise Unreadable.because("invalid_workbook", detail) from None


def _csv_tabs(files: Mapping[str, Callable[[], bytes]]) -> list[Tab]:
    paths = sorted(filter(is_table_file, files))
    stems = {path: encodable(PurePosixPath(path.replace("\\", "/")).stem) for path in paths}
    csv_stems = [stem for path, stem in stems.items() if path.lower().endswith(CSV_SUFFIXES)]
    if not csv_stems:
        raise Unreadable.because("unsupported_format", "There are no CSV files in it.")
    # Saving every sheet of plant.xlsx as CSV gives plant-products.csv, and so on.
    prefixes = {stem[: stem.rfind("-") + 1] for stem in csv_stems}
    prefix = prefixes.pop() if len(prefixes) == 1 and csv_stems[1:] else ""
    names = {path: stem.removeprefix(prefix).strip() for path, stem in stems.items()}
    return [Tab(name, partial(_open_file, name, files[path])) for path, name in names.items()]


def _open_file(name: str, load: Callable[[], bytes], is_header: IsHeader) -> Grid:
    if is_packed(data := load()):
        detail = "This file is a workbook. In a folder or zip, save each table as CSV."
        raise Unreadable([SheetFault("unsupported_format", "", detail, name, None)])
    return read_csv(name, data, is_header)

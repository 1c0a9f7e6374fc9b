"""Zips and folders, which are checked against the limits before anything is unpacked."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterable

from lotwise.checks.inputs.wording import encodable
from lotwise_schemas.faults import TooLarge, Unreadable
from lotwise_schemas.limits import (
    MAX_BYTES,
    MAX_FILES,
    MAX_PLAN_BYTES,
    MAX_UNPACKED_BYTES,
    check_size,
)

ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)

_PLAN_TABLE = re.compile(r"(^|[-/\\]|previous.)(lots|sales|maintenance)\.\w+$", re.IGNORECASE)
_LOTS_SHEET = re.compile(rb'<(\w+:)?sheet [^>]{0,200}name="(previous_)?lots"')
# These are read as a stream or not at all. The rest is held whole.
_STREAMED = ("xl/worksheets/", "xl/media/", "xl/pivotCache/", "content.xml", "Pictures/")


def file_limit(name: str) -> int:
    """For a file in a folder or zip."""
    return MAX_PLAN_BYTES if _PLAN_TABLE.search(name) else MAX_BYTES


def total_limit(names: Iterable[str]) -> int:
    """For a folder, or a zip of CSV files."""
    return max([MAX_UNPACKED_BYTES, *map(file_limit, names)])


def open_archive(data: bytes) -> zipfile.ZipFile:
    """Checked by the sizes that it declares, past which `zipfile` never unpacks."""
    check_size(len(data), MAX_PLAN_BYTES, "The input is")
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except ZIP_ERRORS:
        check_size(len(data), MAX_BYTES, "The input is")
        detail = "The workbook or zip is damaged or cut off. Save or copy it again."
        raise Unreadable.because("invalid_workbook", detail) from None
    members = archive.infolist()
    if len(members) > MAX_FILES:
        raise TooLarge.because("too_large", f"It holds more than the limit of {MAX_FILES:,} files.")
    if any(
        each.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for each in members
    ):
        # These are unpacked without regard to the declared size.
        detail = "The zip uses an unusual compression. Make it again with the standard Deflate."
        raise Unreadable.because("unsupported_format", detail)
    unpacked = sum(each.file_size for each in members)
    if (len(data) > MAX_BYTES or unpacked > MAX_UNPACKED_BYTES) and _holds_a_plan(archive):
        check_size(unpacked, MAX_PLAN_BYTES, "Unpacked, it is")
    else:
        check_size(len(data), MAX_BYTES, "The input is")
        check_size(unpacked, MAX_UNPACKED_BYTES, "Unpacked, it is")
    for each in members:
        if not each.filename.startswith(_STREAMED):
            name = encodable(each.filename)
            check_size(each.file_size, file_limit(name), f"Unpacked, {name} is")
    return archive


def _holds_a_plan(archive: zipfile.ZipFile) -> bool:
    if "xl/workbook.xml" in archive.namelist():
        return bool(_LOTS_SHEET.search(read_member(archive, "xl/workbook.xml")))
    return total_limit(archive.namelist()) == MAX_PLAN_BYTES


def read_member(archive: zipfile.ZipFile, name: str) -> bytes:
    try:
        with archive.open(name) as file:
            return file.read(file_limit(name))
    except ZIP_ERRORS:
        detail = f"{encodable(name)} cannot be unpacked: the zip is damaged, or has a password."
        raise Unreadable.because("invalid_workbook", detail) from None

"""What holds a plan may pass the limits on other input."""

import json
import zipfile

import pytest

from lotwise_schemas import TooLarge, parse_json
from lotwise_schemas.limits import MAX_BYTES
from lotwise_schemas.sheets.formats import archives
from lotwise_schemas.sheets.formats.book import open_book
from tests.schemas.sheets.books import as_workbook, as_zip


def test_json():
    def padded(data):
        return json.dumps(data).encode() + b" " * MAX_BYTES

    assert parse_json(padded({"previous_plan": {"lots": []}})) == {"previous_plan": {"lots": []}}
    with pytest.raises(TooLarge, match="32 MiB"):
        parse_json(padded({"products": []}))


@pytest.mark.parametrize("pack", [dict, lambda files: as_zip(files, zipfile.ZIP_STORED)])
def test_csv_files(pack):
    large = b"\n" * (MAX_BYTES + 1)
    assert len(open_book(pack({"sales.csv": large, "previous_lots.csv": b""}))) == 2
    with pytest.raises(TooLarge, match=r"demand\.csv is larger than the limit of 32 MiB"):
        open_book(pack({"demand.csv": large, "previous_lots.csv": b""}))


def test_a_workbook(monkeypatch):
    monkeypatch.setattr(archives, "MAX_UNPACKED_BYTES", 1000)
    assert len(open_book(as_workbook({"lots": []}))) == 1
    with pytest.raises(TooLarge):
        open_book(as_workbook({"demand": []}))

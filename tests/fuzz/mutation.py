"""Small random changes to a good input, with the words that parsers trip over."""

import io
import re
import zipfile
from random import Random

from tests.schemas.sheets.books import as_zip

_WORDS = (
    "0 1 -1 007 1e400 1e-400 nan inf 9999999999999999999999 1,234 1.234,5 4.200 25% (5) 5- € ,- "
    "1h30 1:30 PT1H 25:61 min h W53 KW 2026-02-30 31.12.9999 0001-01-01 1/2/3 2026-W01 Feb-26 T Z "
    "+99:99 Mon-Sun ² ٣ ½ Ⅳ ß İ \u202e \ufeff \ufffe \U0001f600 total Summe id product period "
    "machine demand qty date time event breakdown start end (h) [pcs] n/a - # #N/A = ' \" , ; | "
    "[ ] { } ( ) % & < > \\ / : @ ? . null true sep=; <td> <tr> <table> colspan=9999 <![ &#0;"
)
_TOKENS = [word.encode() for word in _WORDS.split()] + [b"\n", b"\r", b"\t", b" ", b"\0", b"\xff"]
_FIELD = re.compile(rb"[^,;\n\"<>=&/:?@]+")


def mutated(data: bytes, random: Random) -> bytes:
    for _ in range(random.choice((1, 1, 2, 4))):
        data = random.choice(_CHANGES)(data, random)
    return data


def overwritten(data: bytes, random: Random) -> bytes:
    """For a binary file, whose parts must stay where they are."""
    changed = bytearray(data)
    for _ in range(random.choice((1, 2, 8)) if data else 0):
        changed[random.randrange(len(data))] = random.choice(
            (0, 1, 127, 255, random.getrandbits(8))
        )
    return bytes(changed)


def with_one_mutated(files: dict[str, bytes], random: Random) -> dict[str, bytes]:
    name = random.choice(sorted(files))
    change = overwritten if name.endswith(".bin") else mutated
    return files | {name: change(files[name], random)}


def repacked(data: bytes, random: Random) -> bytes:
    archive = zipfile.ZipFile(io.BytesIO(data))
    files = {name: archive.read(name) for name in archive.namelist()}
    read = {
        n: part for n, part in files.items() if re.search("sheet|book|Str|styles\\.|^content", n)
    }
    return as_zip(files | with_one_mutated(read, random), zipfile.ZIP_STORED)


def _insert(data: bytes, random: Random) -> bytes:
    at = random.randint(0, len(data))
    return data[:at] + random.choice(_TOKENS) * random.choice((1, 1, 1, 3, 20_000)) + data[at:]


def _replace_field(data: bytes, random: Random) -> bytes:
    if not (fields := list(_FIELD.finditer(data[:20_000]))):
        return _insert(data, random)
    start, end = random.choice(fields).span()
    return data[:start] + b"".join(random.choices(_TOKENS, k=random.randint(0, 2))) + data[end:]


def _cut(data: bytes, random: Random) -> bytes:
    at = random.randint(0, len(data))
    return data[:at] + data[at + random.choice((1, 2, 8, 10**6)) :]


def _move_line(data: bytes, random: Random) -> bytes:
    lines = data.split(b"\n")
    line = random.choice(lines)
    if random.random() < 0.5:
        lines.remove(line)
    lines.insert(random.randint(0, len(lines)), line)
    return b"\n".join(lines)


_CHANGES = (_insert, _replace_field, _replace_field, _replace_field, _cut, _move_line)

"""Which encoding a text file has: marked, stated by the user, or assumed with a warning."""

import codecs
import re

from lotwise import Notice
from lotwise.checks.inputs.wording import quote
from lotwise_schemas.faults import InvalidInput, SheetFault, Unreadable

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_ASSUMED = "windows-1252"
# Python's other codecs, such as rot13 and punycode, are no file's encoding.
_OF_FILES = re.compile(r"ascii|utf-(8|16|32)|cp\d|iso8859|mac-|koi8|gb|big5|euc_|shift_jis|tis-")
_IN_A_PAGE = re.compile(
    rb"<(?:meta|\?xml)[^>]{0,200}?(?:charset|encoding)=[\"']?([\w-]{1,30})", re.I
)
_WORD_WITH_ACCENT = re.compile(r"[A-Za-z]{0,20}[^\0-\x7f](?:[A-Za-z]|[^\0-\x7f]){0,20}")
_ADVICE = (
    "save it as CSV UTF-8, or state its encoding, as in --encoding windows-1250 or over HTTP "
    "?encoding=windows-1250."
)


def known_encoding(name: str) -> str:
    """Python's name for it. As in browsers, Latin-1 and ASCII stand for Windows-1252."""
    try:
        found = codecs.lookup(re.sub(r"(?i)^windows-?(?=874|9\d\d)", "cp", name)).name
    except (LookupError, ValueError):
        found = ""
    if not _OF_FILES.match(found):
        detail = (
            f"{quote(name)} is not a known encoding. Give one such as windows-1250, windows-1251, "
            "iso-8859-2, cp850, shift_jis or gb18030."
        )
        raise InvalidInput.because("unknown_encoding", detail)
    return "cp1252" if found in ("ascii", "iso8859-1") else found


def decode(name: str, data: bytes, stated: str | None = None) -> tuple[str, list[Notice]]:
    """A file that is plainly Unicode is read as that, so one statement serves a mixed folder."""
    encoding = _unicode(data) or stated or _declared(data) or _ASSUMED
    try:
        text = data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        tried = "UTF-8, UTF-16 or Windows-1252" if encoding == _ASSUMED else encoding
        detail = f"Line {line:,} is not text in {tried}. Either {_ADVICE}"
        raise Unreadable([SheetFault("invalid_encoding", "", detail, name, f"A{line}")]) from None
    return text, [_assumed(name, text)] if encoding == _ASSUMED else []


def _unicode(data: bytes) -> str | None:
    if marked := next((each for mark, each in _MARKS if data.startswith(mark)), None):
        return marked
    start = data[:1000]
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _declared(data: bytes) -> str | None:
    found = _IN_A_PAGE.search(data[:4096])
    try:
        return known_encoding(found[1].decode()) if found else None
    except InvalidInput:
        return None


def _assumed(name: str, text: str) -> Notice:
    """No file says which code page it is in: Czech read as Western looks like Danish."""
    first = next(re.finditer(r"[^\0-\x7f]", text)).start()
    word = next(_WORD_WITH_ACCENT.finditer(text, max(first - 20, 0)))[0]
    message = (
        f"{name}: it is not Unicode, and is read as Windows-1252, which gives {quote(word)}. If "
        f"that is garbled, {_ADVICE}"
    )
    return Notice(code="doubtful_encoding", message=message)

"""Text in a cell: tidied as it is read, and written so that it reads back unchanged.

Text that tidying would alter, such as an id that ends in a space, is written as a JSON string,
quotes included. In CSV, text that a spreadsheet would run as a formula gets a leading apostrophe.
"""

import json
import re

_BLANKS = "\0 \t\r\n\f\v\x1a\xa0\u2002\u2003\u2007\u2009\u200b\u202f\u3000\ufeff"
_FORMULA_STARTS = ("=", "+", "-", "@")
# An apostrophe or ="…" is how people and exports tell Excel to leave text alone.
_MARKED = re.compile(r"""'([=+\-@].*|\d+)|="([^"]+)\"""", re.DOTALL)
_WHOLE_WITH_DECIMALS = re.compile(r"(\d+)[.,]00?")
_ERROR = re.compile(r"#[A-Z¡¿][A-Z/0]+[!?]|#N/[AD]|#NV|#{3,}|Err:\d{3}")
# XML cannot carry the first kinds, and a workbook reads _x000D_ and <r>…</r> as markup.
_UNSTORABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]|(?<=x[0-9A-Fa-f]{4})_|<(?=r>)"
)


def trim(text: str) -> str:
    return text.strip(_BLANKS)


def is_error(text: str) -> bool:
    """Whether this is what a spreadsheet shows for a failed formula, in any language."""
    return bool(_ERROR.fullmatch(text))


def read_text(cell: str) -> str:
    """The text that a trimmed cell stands for."""
    if cell[:1] in "'=" and (marked := _MARKED.fullmatch(cell)):
        return marked[1] or marked[2]
    if cell[:1] == '"' == cell[-1:]:
        try:
            inner = str(json.loads(cell))
        except ValueError:
            return cell
        if _needs_quotes(inner, in_csv=True):
            return inner
    return cell


def read_csv_id(cell: str) -> str:
    """As `read_text`, where 1001.0 is the id 1001 after a trip through a column of numbers."""
    whole = _WHOLE_WITH_DECIMALS.fullmatch(cell)
    return whole[1] if whole else read_text(cell)


def write_text(text: str, *, in_csv: bool) -> str:
    if _needs_quotes(text, in_csv=in_csv):
        quoted = json.dumps(text, ensure_ascii=False)
        return _UNSTORABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", quoted)
    return f"'{text}" if in_csv and text.startswith(_FORMULA_STARTS) else text


def _needs_quotes(text: str, *, in_csv: bool) -> bool:
    if not text or trim(text) != text or is_error(text) or _UNSTORABLE.search(text):
        return True
    return (read_csv_id if in_csv else read_text)(text) != text

"""Why some bytes are not JSON, in words for whoever typed or saved them."""

import re
from json import JSONDecodeError

from lotwise.checks.inputs.wording import quote

# What people write where the parser stops, and what to do about it.
_HABITS = (
    (r"//|/\*|#", "JSON has no comments."),
    (r"['‘’“”„]", 'Put text in straight double quotes (").'),  # noqa: RUF001
    (r"True|False|None|TRUE|FALSE|NULL", "Write true, false and null in lower case."),
    (r"[\u00a0\u2000-\u200b\u202f\ufeff]", "There is an invisible or non-breaking space here."),
    (r"```", "Remove the Markdown fences around the JSON."),
    (r"%", "Write a share as a plain number, such as 0.25."),
    (r"\.\d", "Write a 0 before the decimal point."),
)
# What is left of a word, number or escape when the text stops in the middle of it.
_STUMP = re.compile(r"(t|tr|tru|f|fa|fal|fals|n|nu|nul|-|\.|[eE][-+]?|\\?u[0-9a-fA-F]{0,4})?\s*\Z")


def explain_encoding(error: UnicodeDecodeError) -> str:
    if error.object.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        return "This is a workbook or an archive, not JSON."
    line = error.object[: error.start].decode(error.encoding, "replace").count("\n") + 1
    return (
        f"Line {line:,} is not valid {error.encoding.upper()}: it has the byte "
        f"0x{error.object[error.start]:02X}. Save the file as UTF-8."
    )


def explain_syntax(error: JSONDecodeError) -> str:
    text, at = error.doc, error.pos
    if not text.strip():
        return "The input is empty."
    if error.msg.startswith("Unterminated string") or _STUMP.match(text, at):
        last_line = text.rstrip().count("\n") + 1
        return f"The JSON is cut off: it ends on line {last_line:,}, before it is complete."
    found = quote(text[at : at + 20].split("\n")[0].rstrip("\r") or text[at])
    place = f"line {error.lineno:,}, column {error.colno:,}"
    return f"The input is not valid JSON on {place}, at {found}. {_advice(error)}"


def _advice(error: JSONDecodeError) -> str:
    ahead = error.doc[error.pos : error.pos + 20]
    for pattern, advice in _HABITS:
        if re.match(pattern, ahead):
            return advice
    if ahead[0] in "]}" and error.doc[: error.pos].rstrip().endswith(","):
        return "Remove the comma before this bracket."
    if error.msg == "Extra data":
        return "There is more after the end of the JSON; give one object only."
    return error.msg.removesuffix(" at") + "."

"""Which sheet of a book holds which table."""

import re
from collections.abc import Callable, Collection, Mapping

from lotwise.checks.inputs.wording import quote
from lotwise_schemas.faults import SheetFault
from lotwise_schemas.sheets.cells.grid import Tab
from lotwise_schemas.sheets.tables.judging import KEEP_AS_NOTE
from lotwise_schemas.sheets.tables.own_names import IGNORE
from lotwise_schemas.sheets.tables.reading import Reading
from lotwise_schemas.sheets.words.names import is_note, name_key, nearly
from lotwise_schemas.sheets.words.senses import rank_as

# No sheet need have these names, but a plant whose book has one is not whole without it.
_NEVER_ASIDE = ("settings", "demand", "pm_levels", "routings")


def sheet_key(name: str) -> str:
    """The same for `products`, `Product` and `2 Products`."""
    return name_key(name).lstrip("0123456789").removesuffix("s")


def find_tabs(
    reading: Reading,
    names: Collection[str],
    *,
    required: Collection[str],
    aliases: Mapping[str, str] | None = None,
    unread: Collection[str] = (),
    common_words: Collection[str] = (),
    is_wanted: Callable[[str, Mapping[str, Tab]], bool] = lambda name, found: True,
) -> dict[str, Tab]:
    """The sheet of each table that has one. Any other but the `unread` is refused or skipped.

    `common_words` are the names of which that holds, as of a `Column`. A name such as
    `Orders` only suggests a table, and is taken for it if that `is_wanted` beside those found.
    """
    spellings = {**(aliases or {}), **{name: name for name in (*names, *unread)}}
    by_key = {sheet_key(spelling): name for spelling, name in spellings.items()}
    found: dict[str, Tab] = {}
    others = []
    for tab in reading.tabs:
        said = reading.own_names.meaning(tab.name)
        name = by_key.get(sheet_key(said or "")) or by_key.get(sheet_key(tab.name))
        if is_note(tab.name) or name in unread or said == IGNORE or tab in reading.used:
            continue
        if name is None:
            others.append(tab)
        elif found.setdefault(name, tab) is not tab:
            detail = f"{quote(found[name].name)} and {quote(tab.name)} both hold {name}. Keep one."
            reading.refuse(SheetFault("repeated_sheet", "", detail, tab.name, None))
    # Hiding a sheet puts it aside, unless nothing can be made of the rest without it.
    hidden = {by_key.get(sheet_key(tab.name), ""): tab for tab in reading.hidden[::-1]}
    found = {name: hidden[name] for name in (*required, *_NEVER_ASIDE) if name in hidden} | found
    for name in sorted(names, key=lambda name: name not in required):
        fitting = [tab for tab in others if name not in found and suggests(tab.name, name)]
        if fitting and is_wanted(name, found):
            found[name] = _take(reading, name, fitting)
            others = [tab for tab in others if tab not in fitting]
    misspelt = {_judge(reading, tab, names, {*found, *common_words}) for tab in others}
    for name in required:
        if name not in found and name not in misspelt:
            detail = f"There is no sheet or CSV file called {name}."
            reading.refuse(SheetFault("missing_sheet", f"/{name}", detail, name, None))
    return found


def suggests(sheet: str, table: str) -> bool:
    """Odoo names its files as in `Sales Order (sale.order)`."""
    parts = re.split(r"[()]", sheet[:100])[:2]
    return any(rank_as(f"{table} sheet", re.sub(r"\d+", " ", part)) is not None for part in parts)


def _take(reading: Reading, name: str, tabs: list[Tab]) -> Tab:
    first, *rest = tabs
    reading.taken_for[first.name] = name
    reading.warn("assumed_sheet", f"The sheet {quote(first.name)} is read as {name}.")
    for tab in rest:
        detail = f"{quote(first.name)} and {quote(tab.name)} could each be {name}. Call one that."
        reading.refuse(SheetFault("repeated_sheet", "", detail, tab.name, None))
    return first


def _judge(
    reading: Reading, tab: Tab, names: Collection[str], found: Collection[str]
) -> str | None:
    if meant := nearly(tab.name, names, found):
        detail = f"{quote(tab.name)} is not a known sheet. Did you mean {quote(meant)}?"
        reading.refuse(SheetFault("unknown_sheet", "", f"{detail} {KEEP_AS_NOTE}", tab.name, None))
    else:
        reading.warn("skipped_sheet", f"The sheet {quote(tab.name)} is not known, and is skipped.")
    return meant

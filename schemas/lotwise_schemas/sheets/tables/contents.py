"""Which sheet of a book holds which table."""

from collections.abc import Collection, Mapping

from lotwise.checks.inputs.wording import quote
from lotwise_schemas.faults import SheetFault
from lotwise_schemas.sheets.cells.grid import Tab
from lotwise_schemas.sheets.cells.names import is_note, name_key, nearly
from lotwise_schemas.sheets.tables.reading import Reading
from lotwise_schemas.sheets.tables.table import KEEP_AS_NOTE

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
) -> dict[str, Tab]:
    """The sheet of each table that has one. Any other but the `unread` is refused or skipped.

    `common_words` are the names of which that holds, as of a `Column`.
    """
    spellings = {**(aliases or {}), **{name: name for name in (*names, *unread)}}
    by_key = {sheet_key(spelling): name for spelling, name in spellings.items()}
    found: dict[str, Tab] = {}
    others = []
    for tab in reading.tabs:
        name = by_key.get(sheet_key(tab.name))
        if is_note(tab.name) or name in unread:
            continue
        if name is None:
            others.append(tab)
        elif found.setdefault(name, tab) is not tab:
            detail = f"{quote(found[name].name)} and {quote(tab.name)} both hold {name}. Keep one."
            reading.refuse(SheetFault("repeated_sheet", "", detail, tab.name, None))
    # Hiding a sheet puts it aside, unless nothing can be made of the rest without it.
    for tab in reading.hidden:
        if (name := by_key.get(sheet_key(tab.name))) and name in (*required, *_NEVER_ASIDE):
            found.setdefault(name, tab)
    misspelt = {_judge(reading, tab, names, {*found, *common_words}) for tab in others}
    for name in required:
        if name not in found and name not in misspelt:
            detail = f"There is no sheet or CSV file called {name}."
            reading.refuse(SheetFault("missing_sheet", f"/{name}", detail, name, None))
    return found


def _judge(
    reading: Reading, tab: Tab, names: Collection[str], found: Collection[str]
) -> str | None:
    if meant := nearly(tab.name, names, found):
        detail = f"{quote(tab.name)} is not a known sheet. Did you mean {quote(meant)}?"
        reading.refuse(SheetFault("unknown_sheet", "", f"{detail} {KEEP_AS_NOTE}", tab.name, None))
    else:
        reading.warn("skipped_sheet", f"The sheet {quote(tab.name)} is not known, and is skipped.")
    return meant

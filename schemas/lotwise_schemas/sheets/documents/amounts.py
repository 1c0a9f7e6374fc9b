"""A column called amount or value, which is a quantity in one export and money in the next."""

import math
import re
from collections import defaultdict

from lotwise.checks.inputs.wording import quote
from lotwise_schemas.sheets.cells.numbers import CURRENCY, figure_in
from lotwise_schemas.sheets.tables.matching import Ground
from lotwise_schemas.sheets.tables.table import Table

VAGUE_AMOUNTS = ("value", "amount")
_SAMPLE = 500
_WIDEST = 50


def check_amounts(table: Table, name: str) -> None:
    """Refuse such a column as the quantity if it has a currency, or is a price times another."""
    if name not in table.at or table.matches[name].ground is not Ground.VAGUE:
        return
    position, header = table.at[name], quote(table.heading(table.at[name]))
    advice = f"Call the column of units {name}."
    if any(re.search(CURRENCY, cell) for cell in table.sample(position) if isinstance(cell, str)):
        table.refuse_header(position, "ambiguous_column", f"{header} holds money. {advice}")
        return
    for other, text in list(table.others.items())[:_WIDEST]:
        if not table.matcher.is_ignored(text) and _is_a_multiple(table, position, other):
            detail = f"The quantity could be {header} or {quote(text)}. {advice}"
            table.refuse_header(position, "ambiguous_column", detail)
            return


def _is_a_multiple(table: Table, position: int, other: int) -> bool:
    """Whether the two columns keep one ratio for each product, as its price would be."""
    pairs = defaultdict(set)
    for row in table.rows[:_SAMPLE]:
        amount, units = (figure_in(row.at(each), table.grid) for each in (position, other))
        if amount and units:
            pairs[row.at(table.at["product"])].add((amount, units))
    telling = [sorted(a / b for a, b in each) for each in pairs.values() if len(each) > 1]
    return bool(telling) and all(math.isclose(r[0], r[-1], rel_tol=1e-3) for r in telling)

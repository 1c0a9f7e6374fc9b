"""The sheet of periods: how long they are, and whether its rows are in the order of time."""

from collections.abc import Sequence
from datetime import date

from lotwise.checks.inputs.wording import quote
from lotwise_schemas.period_names import calendar_by_ids, first_out_of_order, usual_length
from lotwise_schemas.sheets.cells.ids import Ids, period_ids
from lotwise_schemas.sheets.tables.reading import AT_FAULT, Reading
from lotwise_schemas.sheets.tables.table import Record


def know_periods(reading: Reading, periods: Sequence[Record]) -> Ids:
    """Their ids. How long they are tells the reading what a figure for each week is."""
    sound = [period for period in periods if isinstance(period.get("id"), str)]
    days = [period.get("start") for period in sound]
    starts = [date.fromisoformat(str(day)) for day in days if isinstance(day, str | date)]
    reading.units.period = usual_length([period["id"] for period in sound], starts)
    return period_ids((period.get("id"), _start(period)) for period in periods)


def _start(period: Record) -> object:
    return None if period.get("start") is AT_FAULT else period.get("start")


def check_period_order(
    reading: Reading, periods: Sequence[Record], across: Sequence[Sequence[int]] = ()
) -> None:
    """`across` has the periods' positions in the order of each wide sheet's columns."""
    ids = [period.get("id") for period in periods]
    names = [each for each in ids if isinstance(each, str)]
    if len(names) < len(ids) or any(period.get("start") for period in periods):
        return
    disagree = [order for order in across if list(order) != sorted(order)]
    is_ordered, late = first_out_of_order(names)
    if not is_ordered and any(list(order) == sorted(order)[::-1] for order in disagree):
        late = 1
    if not late or not (spot := reading.places.find(f"/periods/{late}/id")):
        return
    fact = f"The period {quote(names[late])} stands after {quote(names[late - 1])}"
    against = ", against the order of their columns on another sheet" if disagree else ""
    detail = f"{fact}{against}. Periods are planned from the top down, so put the earliest first."
    if is_ordered and (disagree or calendar_by_ids(names)):
        reading.refuse(spot.fault("period_order", f"/periods/{late}/id", detail))
    else:
        reading.warn("period_order", f"{spot}: {detail}")

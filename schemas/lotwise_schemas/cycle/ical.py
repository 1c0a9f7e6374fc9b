"""Orders as an iCalendar file (RFC 5545), which a calendar can import week after week."""

import re
import uuid
from datetime import UTC, date, datetime

from lotwise.cycle.answers import CancelledOrder, MaintenanceOrder, Orders, ProductionOrder
from lotwise.cycle.calendar import days_after
from lotwise.cycle.wording import amount
from lotwise.data.problem import Problem
from lotwise_schemas.faults import Fault, InvalidInput

_Order = MaintenanceOrder | ProductionOrder | CancelledOrder

_UIDS = uuid.UUID("8f6d2c1e-5b7a-4c39-9e04-3a1d7b6f52c8")
# A SEQUENCE has 31 bits, which the seconds from here fill in 68 years.
_EPOCH = datetime(2025, 1, 1, tzinfo=UTC)
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f]")


def write_calendar(orders: Orders, problem: Problem, now: datetime | None = None) -> bytes:
    """An all-day event for each order. Raises `InvalidInput` if the periods have no dates.

    A calendar replaces an event by one with the same UID and a higher SEQUENCE. No count of
    earlier files is kept, so that rises with the clock and with the plan's first day. Importing
    never removes an event, so an order that is dropped or moved is sent again as cancelled.
    """
    from icalendar import Calendar, Event, vText  # slow to load

    starts = {period.id: period.start for period in problem.periods}
    if (first := problem.periods[0].start) is None:
        detail = "A calendar needs dates. Give each period a start, such as 2027-04-05."
        raise InvalidInput([Fault("no_dates", "/periods/0/start", detail)])
    now = (now or datetime.now(UTC)).replace(microsecond=0)
    sequence = max(int((now - _EPOCH).total_seconds()), 0) + (first - date.min).days
    calendar = Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//Lotwise//Orders//EN")
    calendar.add("x-wr-calname", vText(_clean(problem.name or "Lotwise orders")))
    every: list[_Order] = [*orders.maintenance, *orders.production, *orders.cancelled]
    for order in every:
        properties = {
            # Next year's W14 must not replace this year's.
            "uid": str(uuid.uuid5(_UIDS, f"{starts[order.period]} {order.id}")),
            "sequence": sequence,
            "dtstamp": now,
            "last-modified": now,
            "dtstart": order.start,
            "dtend": order.due and days_after(order.due, 1),
            "summary": _clean(_summary(order)),
            "description": _clean(f"Order {order.id}{_figures(order, problem)}"),
            "location": _clean(order.machine),
            "categories": ["Maintenance" if getattr(order, "level", None) else "Production"],
            "status": "CANCELLED" if isinstance(order, CancelledOrder) else "CONFIRMED",
            "transp": "TRANSPARENT",
        }
        event = Event()
        for name, value in properties.items():
            event.add(name, value)
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def _summary(order: _Order) -> str:
    match order:
        case MaintenanceOrder():
            return f"{order.machine}: {order.level}"
        case ProductionOrder():
            return f"{order.machine}: {amount(order.quantity)} {order.product}"
    # Some calendars show a cancelled event like any other.
    return f"Cancelled. {order.machine}: {order.level or order.product}"


def _figures(order: _Order, problem: Problem) -> str:
    unit = f" ({problem.time_unit})" if problem.time_unit else ""
    match order:
        case MaintenanceOrder():
            return (
                f"\nDuration{unit}: {amount(order.duration)}"
                f"\nCrew time{unit}: {amount(order.crew_time)}"
                f"\nCost: {amount(order.cost)} {problem.currency or ''}".rstrip()
            )
        case ProductionOrder():
            return f"\nTime with setup{unit}: {amount(order.time)}"
    return ""


def _clean(text: str) -> str:
    """The format has no way to write these characters."""
    return _CONTROL.sub(" ", text)

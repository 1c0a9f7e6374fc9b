from dataclasses import replace
from datetime import UTC, date, datetime

import pytest
from icalendar import Calendar

from lotwise import advance, orders
from lotwise_schemas import InvalidInput
from lotwise_schemas.cycle.ical import write_calendar
from tests.engine.cycle.weeks import plan, plant

NOW = datetime(2027, 4, 2, 9, tzinfo=UTC)


def import_into(calendar, file):
    """As RFC 5546 has a calendar do."""
    for event in Calendar.from_ical(file).walk("VEVENT"):
        known = calendar.get(event["UID"])
        if known is None or event["SEQUENCE"] > known["SEQUENCE"]:
            calendar[event["UID"]] = event


def test_next_weeks_file_updates_events_and_cancels_those_that_moved():
    problem, calendar = plant(dated=True, name="A;b,\x00\nEND:VCALENDAR"), {}
    old = plan("none none service none", cup=(0,) * 4)
    later = advance(problem, old).problem
    new = plan("none none none service", lid=(0, 450, 400, 400), cup=(0,) * 4)
    new = replace(new, maintenance=new.maintenance[1:])
    for each, own in ((problem, old), (later, new)):
        import_into(calendar, write_calendar(orders(each, own), each, NOW))

    shown = [(e.start, e["SUMMARY"]) for e in calendar.values() if e["STATUS"] == "CONFIRMED"]
    assert sorted(shown) == [
        (date(2027, 4, 5), "press: 500 lid"),
        (date(2027, 4, 12), "press: 450 lid"),
        (date(2027, 4, 19), "press: 400 lid"),
        (date(2027, 4, 26), "press: 400 lid"),
        (date(2027, 4, 26), "press: service"),
    ]
    assert {(e.end - e.start).days for e in calendar.values()} == {1, 5}
    assert all(e["SEQUENCE"] < 2**31 and e["DTSTAMP"].dt == NOW for e in calendar.values())


def test_a_calendar_needs_dates():
    with pytest.raises(InvalidInput, match="Give each period a start"):
        write_calendar(orders(plant(), plan()), plant())

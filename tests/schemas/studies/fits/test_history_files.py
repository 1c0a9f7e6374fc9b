"""Histories and logs as people keep them: read as they were meant, or refused."""

import datetime
import io
import json
import zipfile

import openpyxl
import pytest

from lotwise.fitting import LogEntry
from lotwise_schemas import InvalidInput
from lotwise_schemas.studies.fits import length
from lotwise_schemas.studies.fits.files import read_history
from tests.engine.studies.asking import ask, faults
from tests.paths import ROOT

FAULTS = ROOT / "tests" / "data" / "faults"
CLEAN = read_history((FAULTS / "history-clean-reference.csv").read_bytes())
LOG = (
    LogEntry(machine="P1", date=datetime.date(2026, 1, 5), event="breakdown"),
    LogEntry(machine="P2", date=datetime.date(2026, 2, 3), event="service"),
    LogEntry(machine="P1", date=datetime.date(2026, 3, 17), event="breakdown"),
)


def file(name):
    return next(FAULTS.glob(f"history-{name}.*")).read_bytes()


def lifetimes(header="time,failed", failed="1", running="0", before="", after=""):
    rows = [f"{before}{row.time:g},{failed if row.event else running}" for row in CLEAN.value]
    return "\n".join([header, *rows, after]).encode()


def dated(*dates, header="machine,date,event", after=""):
    rows = [f'{row.machine},"{date}",{row.event}' for row, date in zip(LOG, dates, strict=True)]
    return "\n".join([header, *rows, after]).encode()


def workbook(**sheets):
    book, saved = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def refusal(data, **options):
    with pytest.raises(InvalidInput) as refused:
        read_history(data, **options)
    return refused.value.faults[0]


def codes(loaded):
    return {warning.code for warning in loaded.warnings}


@pytest.mark.parametrize(
    ("data", "warnings"),
    [
        (file("clean-reference"), set()),
        (file("time-with-unit"), set()),
        (file("x-or-blank"), {"assumed_event"}),
        (file("event-column-called-failure"), {"assumed_column"}),
        (file("sum-row"), {"skipped_total"}),
        (lifetimes(running=""), {"assumed_event"}),
        (lifetimes("time,censored", "", "x"), {"assumed_event"}),
        (lifetimes("time,event", "F", "S"), {"assumed_event"}),
        (lifetimes("time,event", "T", "F"), {"assumed_event"}),
        (lifetimes("time,event", "Failed", "still running"), set()),
        (lifetimes("time,event", "breakdown", "running"), set()),
        (lifetimes("Laufzeit [Std],Ausfall", "ja", "nein"), {"assumed_column"}),
        (lifetimes("Life in hours,Still running", "no", "yes"), {"assumed_column"}),
        (lifetimes("Type,time,censored", "0", "1", before="A,"), set()),
        (lifetimes("Failure,time,status", before="breakdown,"), {"assumed_column"}),
        (lifetimes("running,time,event", before="17,"), set()),
        (lifetimes("Seals, 2026\nTime (h),failed"), set()),
        (lifetimes(after="2132,5"), {"skipped_total"}),
        (lifetimes(after="Summe,5"), {"skipped_total"}),
        (lifetimes("id,time,failed", before="a,", after="Yhteensä,2132,"), {"skipped_total"}),
        (lifetimes("id,time,failed", before="a,", after="Average,213.2,"), {"skipped_total"}),
        (lifetimes(after="Exported on 3 May, by the night shift"), {"skipped_note"}),
        (lifetimes("Pump seals, 2026\n\ntime,failed", after="* estimated"), {"skipped_note"}),
    ],
)
def test_lifetimes_are_read_as_they_were_meant(data, warnings):
    loaded = read_history(data)

    assert loaded.value == CLEAN.value
    assert codes(loaded) - {"skipped_column"} == warnings


@pytest.mark.parametrize(
    ("data", "cell", "code", "options"),
    [
        (file("quantity-produced"), "C1", "ambiguous_column", {"columns": {"quantity": "ignore"}}),
        (lifetimes("time,Vika"), "B1", "ambiguous_column", {"columns": {"Vika": "event"}}),
        (
            lifetimes("time,Ehjä", "", "x"),
            "B1",
            "ambiguous_column",
            {"columns": {"Ehjä": "censored"}},
        ),
        (lifetimes("Kesto,event"), "A1", "missing_column", {"columns": {"Kesto": "time"}}),
        (
            lifetimes("time,status", "rikki", "ehjä"),
            "B2",
            "unknown_event",
            {"events": {"Rikki": "failed", "ehjä": "running"}},
        ),
        (
            lifetimes("time,status", "2", "1"),
            "B2",
            "unknown_event",
            {"events": {"2": "failed", "1": "running"}},
        ),
        (
            lifetimes("time,event", "breakdown", ""),
            "B1",
            "ambiguous_column",
            {"events": {"breakdown": "failed"}},
        ),
    ],
)
def test_what_could_mean_two_things_is_asked_and_the_answer_is_taken(data, cell, code, options):
    fault = refusal(data)

    assert (fault.cell, fault.code) == (cell, code)
    assert read_history(data, **options).value == CLEAN.value


@pytest.mark.parametrize(
    ("data", "cell", "words"),
    [
        (file("one-column-german-thousands"), "A2", "1200"),
        (file("dates"), "A1", "no column event"),
        (lifetimes(after="77,"), "B12", "empty"),
        (lifetimes(after="12O,1"), "A12", "must be a number"),
        (lifetimes(after="unknown,1"), "A12", "must be a number"),
        (lifetimes(running="", after="2132,"), "A12", "total"),
        (b"time\n120\n340\n88\n548\n", "A5", "total"),
        (b"120\n340\n", "A1", "no column time"),
        (b"Time (h),Entry (d),event\n50,1,1\n", "B1", "one unit"),
        (b"time,event,cenzored\n5,1,0\n", "C1", "censored"),
        (dated("5/1/2026", "3/2/2026", "7/3/2026"), "B2", "2026-01-05 or 2026-05-01"),
        (dated("2026-01-05", "2026-02-30", "2026-03-17"), "B3", "must be a date"),
        (dated("2026-01-05", "", "2026-03-17"), "B3", "required"),
        (dated(*["2026-01-05"] * 3, after=",2026-01-06,service"), "A5", "machine is required"),
        (dated(*["2026-01-05"] * 3, after="P1,2026-01-06,"), "C5", "event is required"),
        (b"asset,opened,closed,event\nP1,2026-01-05,2026-01-06,shift\n", "B1", '"closed"'),
        (b"Kone,time,event\nA,1,shift\nA,2,shift\nB,1,shift\nB,3,shift\n", "A1", "which machine"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_cell(data, cell, words):
    fault = refusal(data)

    assert fault.cell == cell
    assert words in fault.detail


@pytest.mark.parametrize(
    ("name", "family", "expected"),
    [
        ("f-for-failed", "weibull", {"shape": 1.412, "scale": 951.2}),
        ("same-day-breakdowns", "weibull", {"shape": 1.851, "scale": 67.07}),
        ("tight", "lognormal", {"sigma": 0.000435}),
        ("tight-gamma", "gamma", {"low": 23_947, "high": 74_252}),
        ("no-time-column", "exponential", {"mean": 230}),
    ],
)
def test_ties_tight_data_and_other_words_give_the_right_fit(name, family, expected):
    [fit] = ask("fit", history=file(name).decode(), distribution=family)["fits"]

    low, high = next(iter(fit["intervals"].values()))
    found = fit["distribution"] | {"low": low, "high": high}
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=5e-4)


def test_a_quantity_of_a_few_units_is_their_count():
    loaded = read_history(b"time,event,quantity\n5,1,2\n7,1,1\n9,0,40\n")

    assert [row.count for row in loaded.value] == [2, 1, 40]
    assert codes(loaded) == {"assumed_column"}


def test_a_lifetime_that_happens_to_be_a_sum_is_kept():
    assert len(read_history(b"time,event\n10,1\n20,1\n30,0\n60,1\n").value) == 4


def test_words_in_json_are_read_as_in_a_table():
    rows = [
        {"time": row.time, "event": "failed" if row.event else "running"} for row in CLEAN.value
    ]

    assert read_history(json.dumps(rows).encode()).value == CLEAN.value


@pytest.mark.parametrize(
    "data",
    [
        dated("2026/1/5", "2026/02/03", "20260317"),
        dated("05.01.2026", "3.2.2026", "17.03.26"),
        dated("5/1/2026", "3/2/2026", "17/3/2026"),
        dated("1/5/26", "2/3/26", "3/17/26", header="Asset,Time,Event"),
        dated("05-Jan-26", "Feb 3, 2026", "Tue, 17 March 2026"),
        dated(*(row.date for row in LOG), header="Anlage,Erledigt am,Art der Arbeit"),
        dated(
            *(row.date for row in LOG), after="Total,,3\nPrinted on 18 March 2026\n3 work orders"
        ),
        dated(*(row.date for row in LOG), after="Page 1 of 1,,\n,Summe,3"),
        workbook(
            Cover=[["Work orders"]],
            Export=[
                ["Work orders, 2026"],
                ["No.", "Status", "Equipment", "Completed", "Work type", "Hours"],
                *([7, "Closed", row.machine, row.date, row.event, 2.5] for row in LOG),
                ["Total", None, None, None, None, 7.5],
            ],
        ),
    ],
    ids=range(9),
)
def test_a_cmms_export_is_read_as_it_comes(data):
    assert read_history(data).value == LOG


@pytest.mark.parametrize(
    "text",
    [
        "date,event\n2026-03-17T14:30:00,shift",
        "date,event\n3/17/2026 2:30 PM,shift",
        "date,time,event\n17.03.2026,14:30,shift",
        "date,event\n46098.604166667,shift",
    ],
)
def test_the_time_of_day_counts(text):
    [row] = read_history(text.encode()).value

    assert row.date == datetime.datetime(2026, 3, 17, 14, 30)


@pytest.mark.parametrize(("times", "kept"), [((900, 950), [900, 950]), ((4, 2), [None, None])])
def test_a_time_beside_the_dates_is_kept_only_if_it_grows_with_them(times, kept):
    text = "asset,date,time,event\nP1,2026-01-05,{},shift\nP1,2026-01-09,{},shift".format(*times)

    assert [row.time for row in read_history(text.encode()).value] == kept


def test_a_machines_failures_in_its_own_word_are_not_taken_for_lifetimes():
    [fault] = faults("fit", history="machine,time,event\nA,5,failure\nA,9,failure\n")

    assert "--event" in fault.detail


def test_work_that_was_not_done_is_pointed_out():
    text = b"asset,time,event,status\nA,5,shift,Closed\nA,9,service,Cancelled\n"

    assert "work_not_done" in codes(read_history(text))


def test_a_fault_of_the_log_as_a_whole_names_its_cell():
    [fault] = faults("fit", history="machine,time,event\nA,9,start\n\nA,5,shift\n")

    assert (fault.pointer, fault.cell) == ("/history/1/time", "B4")


def zipped(data):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        archive.writestr("history.csv", data)
    return saved.getvalue()


@pytest.mark.parametrize(
    "written",
    [
        lambda rows: b"time,#note\r\n\r\n,\r\n" + b'5,"two\nlines"\r\n' * rows,
        lambda rows: zipped(b"time\n" + b"5\n" * rows),
        lambda rows: json.dumps([{"time": 5}] * rows).encode(),
        lambda rows: workbook(history=[["time"], *[[5]] * rows]),
    ],
)
def test_too_many_rows_are_refused_by_counting_them(monkeypatch, written):
    monkeypatch.setattr(length, "MAX_HISTORY_ROWS", 20)

    with pytest.raises(InvalidInput, match="limit of 20 rows"):
        length.check_length(written(21))
    assert len(read_history(written(20)).value) == 20


def test_a_history_one_row_past_the_limit_is_refused():
    assert "limit of 1,000,000 rows" in refusal(b"time\n" + b"5\n" * 1_000_001).detail

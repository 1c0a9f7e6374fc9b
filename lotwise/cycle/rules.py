"""The form of actuals and of an appendix, whether they come from Python, a file or a request."""

from collections.abc import Iterator
from typing import Any

from lotwise.checks.inputs.dates import Day
from lotwise.checks.inputs.faults import Fault, Refusal
from lotwise.checks.inputs.form import Draft, Form, Rows
from lotwise.checks.inputs.limits import (
    MAX_MACHINES,
    MAX_PERIODS,
    MAX_PRODUCT_PERIODS,
    MAX_PRODUCTS,
    MAX_ROUTING_PERIODS,
    MAX_SLOTS,
)
from lotwise.checks.inputs.lists import ListOf, PerPeriod
from lotwise.checks.inputs.values import Divisor, Id, Number, Text, Whole
from lotwise.cycle.inputs import (
    ActualAge,
    ActualPm,
    Actuals,
    ActualStock,
    Appendix,
    Demand,
    NewPeriod,
    NewValue,
    StartedLot,
)
from lotwise.data.problem import Period


class Periods(Whole):
    """A number of periods, from 1."""

    def __init__(self) -> None:
        super().__init__(most=MAX_PERIODS)

    def read(self, value: Any, subject: str) -> int:
        if count := super().read(value, subject):
            return count
        raise Refusal.because("out_of_range", f"{subject} must be at least 1.")


PERIODS = Periods()
FREEZE = Whole(most=MAX_PERIODS)


def _period_or_date(line: Draft) -> Iterator[Fault]:
    given = [name for name in ("period", "date") if line.get(name, "at fault") is not None]
    if not given:
        yield Fault("missing_field", "/period", "period or date is required.")
    elif given[1:]:
        yield Fault("conflicting_fields", "/date", "period and date are both given. Keep one.")


_RETURNS = "Returns belong in stock: take this line out, and add {} to the product's stock."
DEMAND = Form(
    Demand,
    "demand",
    {"product": Id(), "period": Id(), "date": Day(), "quantity": Number(if_negative=_RETURNS)},
    named_by=("product",),
    check=_period_or_date,
)
ACTUAL_STOCK = Form(
    ActualStock,
    "product",
    {
        "id": Id(),
        "stock": Number(if_negative="For units owed, write 0, and {} as backlog."),
        "backlog": Number(if_negative="For units on hand, write 0, and {} as stock."),
    },
)
ACTUAL_AGE = Form(ActualAge, "machine", {"id": Id(), "age": Number()})
ACTUAL_PM = Form(
    ActualPm,
    "maintenance entry",
    {"machine": Id(), "period": Id(), "levels": ListOf(Id(), longest=MAX_SLOTS)},
    named_by=("machine", "period"),
)
STARTED_LOT = Form(
    StartedLot,
    "started lot",
    {"product": Id(), "machine": Id(), "quantity": Number()},
    named_by=("machine",),
)
ACTUALS = Form(
    Actuals,
    "set of actuals",
    {
        "products": Rows(ACTUAL_STOCK, most=MAX_PRODUCTS),
        "machines": Rows(ACTUAL_AGE, most=MAX_MACHINES),
        "maintenance": Rows(ACTUAL_PM, most=MAX_MACHINES * MAX_PERIODS),
        "started": Rows(STARTED_LOT, most=MAX_MACHINES),
        "demand": Rows(DEMAND, most=MAX_PRODUCT_PERIODS),
    },
)

NEW_PERIOD = Form(
    NewPeriod,
    "period",
    {"id": Id(), "length": Divisor(), "crew_time": Number(), "start": Day(), "end": Day()},
    stand_in=Period,
)
NEW_VALUE = Form(
    NewValue,
    "value",
    {
        "field": Text(),
        "value": PerPeriod(signed=True),
        "product": Id(),
        "machine": Id(),
        "roster": Id(),
    },
    named_by=("field",),
)
APPENDIX = Form(
    Appendix,
    "appendix",
    {
        "periods": Rows(NEW_PERIOD, filled=True, most=MAX_PERIODS),
        "demand": Rows(DEMAND, most=MAX_PRODUCT_PERIODS),
        "values": Rows(NEW_VALUE, most=MAX_ROUTING_PERIODS),
    },
)

"""The rules for a row of each of a problem's tables, but for the machines'."""

import math
from collections.abc import Callable, Iterator

from lotwise.checks.inputs.dates import Day
from lotwise.checks.inputs.faults import Fault
from lotwise.checks.inputs.form import Draft, Form
from lotwise.checks.inputs.limits import MAX_CHOICES, MAX_SLOTS
from lotwise.checks.inputs.lists import ListOf, PerPeriod
from lotwise.checks.inputs.values import Choice, Divisor, Flag, Id, Number, Share
from lotwise.data.problem import Period, PinnedLot, PinnedPm, Product, RequiredPm, Routing, Shortage


def unlimited(name: str) -> Callable[[Draft], Draft]:
    """In Python, a limit of infinity is no limit."""

    def prepare(given: Draft) -> Draft:
        endless = isinstance(given[name], float) and given[name] == math.inf
        return given | {name: None} if endless else given

    return prepare


PERIOD = Form(
    Period,
    "period",
    {"id": Id(), "length": Divisor(), "crew_time": Number(), "start": Day(), "end": Day()},
)

RETURNS = "Returns belong in stock: write 0 here, and add {} to opening_stock."

PRODUCT = Form(
    Product,
    "product",
    {
        "id": Id(),
        "demand": PerPeriod(if_negative=RETURNS),
        "price": PerPeriod(),
        "nonconforming_price": PerPeriod(signed=True),
        "holding_cost": PerPeriod(),
        "shortage": Choice(Shortage),
        "shortage_cost": PerPeriod(),
        "opening_stock": Number(if_negative="For units owed, write 0, and {} as opening_backlog."),
        "opening_backlog": Number(
            if_negative="For units on hand, write 0, and {} as opening_stock."
        ),
        "min_stock": PerPeriod(),
        "min_stock_cost": PerPeriod(),
    },
)

ROUTING = Form(
    Routing,
    "routing",
    {
        "product": Id(),
        "machine": Id(),
        "rate": Divisor(),
        "nonconforming_rate": Share(),
        "production_cost": PerPeriod(),
        "setup_cost": PerPeriod(),
        "setup_time": Number(),
        "min_lot": Number(),
        "max_lot": Divisor(),
        "lot_multiple": Divisor(),
    },
    named_by=("product", "machine"),
    prepare=unlimited("max_lot"),
)


def _check_pinned_pm(pin: Draft) -> Iterator[Fault]:
    if pin.get("idle") and pin.get("roster") is not None:
        detail = "an idle machine works no roster. Leave roster out, or set idle to false."
        yield Fault("conflicting_fields", "/roster", detail)


PINNED_PM = Form(
    PinnedPm,
    "pinned PM",
    {
        "machine": Id(),
        "period": Id(),
        "levels": ListOf(Id(), longest=MAX_SLOTS),
        "roster": Id(),
        "idle": Flag(),
    },
    named_by=("machine", "period"),
    check=_check_pinned_pm,
)

PINNED_LOT = Form(
    PinnedLot,
    "pinned lot",
    {"product": Id(), "machine": Id(), "period": Id(), "quantity": Number(), "started": Flag()},
    named_by=("product", "machine", "period"),
)


def _check_required_pm(row: Draft) -> Iterator[Fault]:
    if row.get("any_of") == ():
        yield Fault("empty", "/any_of", "any_of is empty. List the PM levels that will do.")


REQUIRED_PM = Form(
    RequiredPm,
    "required PM",
    {
        "machine": Id(),
        "any_of": ListOf(Id(), longest=MAX_CHOICES),
        "earliest": Id(),
        "latest": Id(),
    },
    named_by=("machine",),
    check=_check_required_pm,
)

"""The rules for a problem as a whole."""

from collections.abc import Iterable
from itertools import chain, islice

from lotwise.checks.inputs import tables
from lotwise.checks.inputs.dates import Day, DayOfWeek, Weekdays
from lotwise.checks.inputs.faults import Fault
from lotwise.checks.inputs.form import Draft, Form, Rows
from lotwise.checks.inputs.limits import MAX_FAULTS, MAX_HOLIDAYS, MAX_SEED, MAX_TIME_LIMIT
from lotwise.checks.inputs.lists import ListOf
from lotwise.checks.inputs.machines import MACHINE
from lotwise.checks.inputs.plans import PREVIOUS_PLAN
from lotwise.checks.inputs.references import References
from lotwise.checks.inputs.sizes import oversized_space
from lotwise.checks.inputs.values import Choice, Number, Share, Text, Version, Whole
from lotwise.data.problem import Accounting, Method, Options, Problem


def _within_longest_time(given: Draft) -> Draft:
    """A Python caller who ends the search with `stop` may ask for any time, even for infinity."""
    seconds = given["time_limit"]
    too_long = isinstance(seconds, int | float) and seconds > MAX_TIME_LIMIT
    return given | {"time_limit": MAX_TIME_LIMIT} if too_long else given


OPTIONS = Form(
    Options,
    "set of options",
    {
        "time_limit": Number(most=MAX_TIME_LIMIT),
        "gap": Number(),
        "method": Choice(Method),
        "seed": Whole(most=MAX_SEED),
    },
    prepare=_within_longest_time,
)


def _check(problem: Draft) -> Iterable[Fault]:
    return islice(chain(References(problem).faults(), oversized_space(problem)), MAX_FAULTS + 1)


# `metadata` has no rule here: it is the caller's own, and only a file needs it to be JSON.
PROBLEM = Form(
    Problem,
    "problem",
    {
        "version": Version(),
        "name": Text(),
        "time_unit": Text(),
        "currency": Text(),
        "accounting": Choice(Accounting),
        "capacity_confidence": Share(positive=True),
        "pm_budget": Number(),
        "periods": Rows(tables.PERIOD, filled=True),
        "products": Rows(tables.PRODUCT, filled=True),
        "machines": Rows(MACHINE, filled=True),
        "routings": Rows(tables.ROUTING, filled=True),
        "pinned_pm": Rows(tables.PINNED_PM),
        "pinned_lots": Rows(tables.PINNED_LOT),
        "required_pm": Rows(tables.REQUIRED_PM),
        "previous_plan": PREVIOUS_PLAN,
        "pm_change_cost": Number(),
        "lot_change_cost": Number(),
        "working_days": Weekdays(DayOfWeek(), longest=7),
        "holidays": ListOf(Day(), longest=MAX_HOLIDAYS),
        "options": OPTIONS,
    },
    check=_check,
    prepare=tables.unlimited("pm_budget"),
)

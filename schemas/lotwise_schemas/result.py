"""A result, to and from JSON data."""

from collections.abc import Sequence
from itertools import repeat
from operator import attrgetter, itemgetter
from typing import Any, cast

from marshmallow import EXCLUDE

from lotwise import Breakdown, Lot, Maintenance, Notice, Progress, Result, Sale
from lotwise.checks.inputs.limits import MAX_SLOTS
from lotwise.data.result import Status, StoppedBy
from lotwise_schemas.fields import LARGEST_FLOAT, Choice, Flag, Number, Text, Whole
from lotwise_schemas.free_json import FreeObject
from lotwise_schemas.lists import ListOf
from lotwise_schemas.record import Part, Record, Table


def figure(description: str = "", *, required: bool = True, nullable: bool = False) -> Number:
    return Number(
        description, least=-LARGEST_FLOAT, most=LARGEST_FLOAT, required=required, nullable=nullable
    )


def text(description: str = "", *, required: bool = True, nullable: bool = False) -> Text:
    return Text(description, longest=None, required=required, nullable=nullable)


# Always written, but a stored result may lack it.
_OR_NULL = {"required": False, "nullable": True}


class Output(Record):
    class Meta:
        # A newer Lotwise may add fields, and its results must still be read.
        unknown = EXCLUDE


class LongOutput(Output):
    """Texts and figures, all required, in a table that may have half a million rows."""

    def write_all(self, records: Sequence[Any]) -> list[dict[str, Any]]:
        names = list(self.fields)
        rows = list(map(attrgetter(*names), records))
        kinds = tuple(str if isinstance(field, Text) else float for field in self.fields.values())
        # One built in Python may hold other kinds, such as NumPy's numbers.
        if any(set(map(type, map(itemgetter(k), rows))) != {kind} for k, kind in enumerate(kinds)):
            return super().write_all(records)
        return list(map(dict, map(zip, repeat(names), rows)))


class BreakdownSchema(Output):
    model = Breakdown
    noun = "breakdown"

    revenue = figure("From conforming units sold.")
    nonconforming_revenue = figure("From nonconforming units; negative if disposal costs money.")
    production = figure("The cost of the units made.")
    setup = figure("The cost of the lots' setups.")
    holding = figure("The cost of stock.")
    shortage = figure("The cost of demand owed or lost.")
    pm = figure("The expected cost of preventive maintenance.")
    inspection = figure("The expected cost of inspections.")
    repair = figure("The expected cost of breakdowns.")
    restoration = figure("The expected cost of restorations, corrections and time out of control.")
    roster = figure("The cost of the rosters worked.", required=False)
    changes = figure("The cost of departing from the previous plan.", required=False)


class MaintenanceSchema(Output):
    model = Maintenance
    noun = "maintenance entry"
    named_by = ("machine", "period")

    machine = text("The id of the machine.")
    period = text("The id of the period.")
    levels = ListOf("The PM level of each slot.", text(), longest=MAX_SLOTS, required=True)
    idle = Flag("Whether the machine is off or shut down.", required=True)
    roster = text("The roster worked; null if the machine has none, or is idle.", **_OR_NULL)
    working_time = figure("The time that the machine works; 0 if it is idle.", **_OR_NULL)
    crew_time = figure("The maintenance crew's time for the planned PM.", **_OR_NULL)
    times = ListOf(
        "When each slot falls, from the start of the working time.",
        figure(),
        longest=MAX_SLOTS,
        required=True,
    )
    available_time = figure("The time that the plan may fill with lots and setups.")
    out_of_control_share = figure("The expected share of running time spent out of control.")
    expected_failures = figure("The expected number of breakdowns.")
    shift_probability = figure("The probability that the process goes out of control.")
    completion_probability = figure("The probability that there is time to finish the lots.")
    opening_age = figure("A carried machine's age before the first slot.", **_OR_NULL)
    closing_age = figure("A carried machine's age when the period ends.", **_OR_NULL)
    expected_shifts = figure(
        "How often a carried machine drifts out of control, on average.", **_OR_NULL
    )


class LotSchema(LongOutput):
    model = Lot
    noun = "lot"
    named_by = ("product", "machine", "period")

    product = text("The id of the product.")
    machine = text("The id of the machine.")
    period = text("The id of the period.")
    quantity = figure("Units to make.")
    conforming = figure("The expected good units among them.")
    nonconforming = figure("The expected bad units among them.")


class SaleSchema(LongOutput):
    model = Sale
    noun = "sale"
    named_by = ("product", "period")

    product = text("The id of the product.")
    period = text("The id of the period.")
    sold = figure("Conforming units sold.")
    sold_nonconforming = figure("Nonconforming units sold or disposed of.")
    stock = figure("Conforming units in stock when the period ends.")
    nonconforming_stock = figure("Nonconforming units in stock when the period ends.")
    backlog = figure("Units owed when the period ends.")
    lost = figure("Demand lost in the period.")


class NoticeSchema(Output):
    model = Notice
    noun = "notice"
    named_by = ("code",)

    code = text("A stable name for this kind of notice. New ones may be added.")
    message = text("What it is about, for a planner.")
    product = text("The product that it concerns, if any.", required=False)
    machine = text("The machine that it concerns, if any.", required=False)
    period = text("The period that it concerns, if any.", required=False)
    amount = figure("By how much, where that applies.", required=False)


class ProgressSchema(Output):
    model = Progress
    noun = "progress"

    chunks_done = Whole("Chunks evaluated so far.", most=2**53, required=True)
    chunks_total = Whole("Chunks made so far; it grows as they split.", most=2**53, required=True)
    profit = figure("Of the best plan so far.", nullable=True)
    bound = figure("No plan earns more.", nullable=True)
    gap = figure("How far the profit may be from the best, as a share.", nullable=True)


class ResultSchema(Output):
    model = Result
    noun = "result"

    status = Choice(
        "`optimal`: proven within the gap asked for. `feasible`: a plan, but not proven so. "
        "`infeasible`: there is no plan. `no_solution`: none was found in time.",
        Status,
        required=True,
    )
    stopped_by = Choice(
        "Why the search ended; null for an interim plan.", StoppedBy, required=True, nullable=True
    )
    name = text("The problem's name.", nullable=True)
    time_unit = text("The problem's unit of time.", nullable=True)
    currency = text("The problem's currency.", nullable=True)
    metadata = FreeObject("The problem's metadata, unchanged.", required=True, nullable=True)
    profit = figure("Expected profit, recomputed from the plan; null without one.", nullable=True)
    bound = figure("No plan earns more; null if no bound is known.", nullable=True)
    gap = figure("The bound less the profit, as a share of the profit's size.", nullable=True)
    breakdown = Part("The terms of the profit.", BreakdownSchema, required=True, nullable=True)
    maintenance = Table("Every machine in every period.", MaintenanceSchema, required=True)
    lots = Table("Every lot that is made.", LotSchema, required=True)
    sales = Table("Every product in every period.", SaleSchema, required=True)
    reasons = Table("Why there is no plan, and what to change.", NoticeSchema, required=True)
    warnings = Table("What is legal but risky, or probably not meant.", NoticeSchema, required=True)
    stats = FreeObject("`seconds`, `chunks` and other figures of the solve.", required=True)


def load_result(mapping: object) -> Result:
    """Make a result of JSON data, such as a job's result from the HTTP service.

    Args:
        mapping: What `dump_result` gives. Fields that this version does not know are skipped.

    Raises:
        InvalidInput: With every fault, each with its place.
    """
    return cast("Result", ResultSchema().load(mapping))


def dump_result(result: Result) -> dict[str, Any]:
    """A result as JSON data, at full precision. `load_result` reads it back.

    Examples:
        >>> result = Result(status="no_solution", stopped_by="time_limit")
        >>> dump_result(result)["status"], load_result(dump_result(result)) == result
        ('no_solution', True)
    """
    return cast("dict[str, Any]", ResultSchema().dump(result))

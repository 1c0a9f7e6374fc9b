"""Orders, the next problem and the differences, to and from JSON data."""

from datetime import date
from typing import Any

from lotwise.checks.inputs.dates import Day
from lotwise.checks.inputs.limits import MAX_PERIODS, MAX_SLOTS
from lotwise.cycle import answers
from lotwise_schemas.fields import Checked, Choice, Flag
from lotwise_schemas.lists import ListOf
from lotwise_schemas.problem import ProblemSchema
from lotwise_schemas.record import Part, Table
from lotwise_schemas.result import NoticeSchema, Output, figure, text


class _Date(Checked):
    def __init__(self, description: str) -> None:
        description += " Null if the periods have no dates."
        super().__init__(description, Day(), required=True, nullable=True)
        self.metadata = {**self.metadata, "format": "date"}

    def write(self, value: date) -> Any:
        return value.isoformat()


class MaintenanceOrderSchema(Output):
    model = answers.MaintenanceOrder
    noun = "maintenance order"

    id = text("The same in every plan that has this order.")
    machine = text("The id of the machine.")
    level = text("The id of the PM level.")
    period = text("The id of the period.")
    start = _Date("The working day on which its slot falls.")
    due = _Date("The working day on which it ends.")
    duration = figure("The working time that it takes from production.")
    crew_time = figure("The maintenance crew's time for it.")
    cost = figure("What it costs.")


class ProductionOrderSchema(Output):
    model = answers.ProductionOrder
    noun = "production order"

    id = text("The same in every plan that has this order.")
    product = text("The id of the product.")
    machine = text("The id of the machine.")
    period = text("The id of the period.")
    start = _Date("The period's first working day.")
    due = _Date("The period's last working day.")
    quantity = figure("Units to make.")
    time = figure("The machine's time for it, with its setup.")


class CancelledOrderSchema(Output):
    model = answers.CancelledOrder
    noun = "cancelled order"

    id = text("The id that it had.")
    machine = text("The id of the machine.")
    level = text("The id of the PM level, if it was a PM.", nullable=True)
    product = text("The id of the product, if it was a lot.", nullable=True)
    period = text("The id of the period.")
    start = _Date("As it was.")
    due = _Date("As it was.")


class OrdersSchema(Output):
    model = answers.Orders
    noun = "set of orders"

    maintenance = Table("Every PM, in order of time.", MaintenanceOrderSchema, required=True)
    production = Table("Every lot, in order of time.", ProductionOrderSchema, required=True)
    cancelled = Table(
        "The orders of the problem's `previous_plan` that this plan has dropped or moved.",
        CancelledOrderSchema,
        required=True,
    )
    warnings = Table("The rules that the plan breaks, and the like.", NoticeSchema, required=True)


class AdvanceSchema(Output):
    model = answers.Advance
    noun = "advance"

    problem = Part("The next problem, ready to be planned.", ProblemSchema, required=True)
    warnings = Table("What was missed, assumed or freed.", NoticeSchema, required=True)


class PmSideSchema(Output):
    model = answers.PmSide
    noun = "machine's period"

    period = text("The id of the period.")
    levels = ListOf("The PM level of each slot.", text(), longest=MAX_SLOTS, required=True)
    roster = text("The roster worked, if any.", nullable=True)
    idle = Flag("Whether the machine is off.", required=True)


class LotSideSchema(Output):
    model = answers.LotSide
    noun = "lot"

    machine = text("The id of the machine.")
    period = text("The id of the period.")
    quantity = figure("Units to make.")


class PmChangeSchema(Output):
    model = answers.PmChange
    noun = "change of maintenance"

    change = Choice("What became of it.", answers.Change, required=True)
    machine = text("The id of the machine.")
    period = text("The period in the new plan, or in the old one if it is dropped.")
    level = text("The PM level; null for a change of roster, idling or slots.", nullable=True)
    old = Part("Null if it is added.", PmSideSchema, required=True, nullable=True)
    new = Part("Null if it is dropped.", PmSideSchema, required=True, nullable=True)
    text = text("The same as a sentence.")


class LotChangeSchema(Output):
    model = answers.LotChange
    noun = "change of a lot"

    change = Choice("What became of it.", answers.Change, required=True)
    product = text("The id of the product.")
    machine = text("The machine in the new plan, or in the old one if it is dropped.")
    period = text("The period, likewise.")
    old = Part("Null if it is added.", LotSideSchema, required=True, nullable=True)
    new = Part("Null if it is dropped.", LotSideSchema, required=True, nullable=True)
    text = text("The same as a sentence.")


class ProfitsSchema(Output):
    model = answers.Profits
    noun = "pair of profits"

    old = figure("Null if that plan is not a result.", nullable=True)
    new = figure("Likewise.", nullable=True)


def _periods(description: str) -> ListOf:
    return ListOf(description, text(), longest=MAX_PERIODS, required=True)


class DifferencesSchema(Output):
    model = answers.Differences
    noun = "set of differences"

    maintenance = Table("In PM, rosters and idling.", PmChangeSchema, required=True)
    lots = Table("In the lots.", LotChangeSchema, required=True)
    profit = Part("Each over its own plan's periods.", ProfitsSchema, required=True)
    behind = _periods("The periods that are over when the later plan starts: not compared.")
    appended = _periods("The periods that only the new plan has. Their orders count as added.")

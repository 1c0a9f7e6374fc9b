"""A problem, to and from JSON data."""

from collections.abc import Iterable, Mapping
from functools import partial
from itertools import chain, islice
from typing import Any, cast

from lotwise import Options, Problem
from lotwise.data.problem import Accounting, Method
from lotwise_schemas import tables
from lotwise_schemas.faults import Fault, InvalidInput
from lotwise_schemas.fields import Choice, Number, Share, Text, Value, Whole
from lotwise_schemas.free_json import Metadata
from lotwise_schemas.json_text import read_json
from lotwise_schemas.limits import MAX_FAULTS, MAX_SEED, MAX_TIME_LIMIT
from lotwise_schemas.record import Draft, Part, Record, Table
from lotwise_schemas.references import References
from lotwise_schemas.sizes import MAX_ROWS, oversized_space, oversized_tables
from lotwise_schemas.studies.plans import PreviousPlanSchema, with_previous_plan_trimmed
from lotwise_schemas.wording import show


class _Version(Value):
    def __init__(self, description: str) -> None:
        super().__init__(description, {"type": "integer", "enum": [1]})

    def read(self, value: Any, subject: str) -> int:
        if type(value) not in (int, float) or value != 1:
            detail = f"This Lotwise reads version 1 of the format, not {show(value)}."
            raise InvalidInput.because("unsupported_version", detail)
        return 1


class OptionsSchema(Record):
    model = Options
    noun = "set of options"

    time_limit = Number("Seconds after which the best plan so far is given.", most=MAX_TIME_LIMIT)
    gap = Number("Stop once the plan is proven within this share of the best; 0.01 is 1%.")
    method = Choice(
        "`search` the PM plans with bounds, or `enumerate` them all, one MIP for each.", Method
    )
    seed = Whole("Seeds the search's random choices.", most=MAX_SEED)


class ProblemSchema(Record):
    model = Problem
    noun = "problem"

    version = _Version("The version of this format.")
    name = Text("A label for the problem.")
    time_unit = Text("A label for the one unit that all times are in.")
    currency = Text("A label for the one currency that all money is in.")
    metadata = Metadata("Any JSON object of up to 16 KiB. It comes back in the result, unchanged.")
    accounting = Choice(
        "How time out of control and breakdowns are counted: `exact`, or as `published` in the "
        "paper that the model comes from.",
        Accounting,
    )
    capacity_confidence = Share(
        "Plan so that each machine finishes each period's lots with at least this probability. "
        "By default the plan relies on the expected time.",
        positive=True,
    )
    pm_budget = Number("The most expected PM spend, over all machines and periods.")
    periods = Table("The periods, in their order.", tables.PeriodSchema, filled=True, required=True)
    products = Table("What is sold.", tables.ProductSchema, filled=True, required=True)
    machines = Table("What makes it, and wears.", tables.MachineSchema, filled=True, required=True)
    routings = Table(
        "Which machine can make which product.", tables.RoutingSchema, filled=True, required=True
    )
    pinned_pm = Table("PM patterns that the plan must keep.", tables.PinnedPmSchema)
    pinned_lots = Table("Lots that the plan must keep.", tables.PinnedLotSchema)
    required_pm = Table("PM that is due within a window.", tables.RequiredPmSchema, sparse=True)
    previous_plan = Part(
        "The plan to stay close to; a whole result will do. Rows that name a period, machine or "
        "product that the problem lacks are skipped.",
        PreviousPlanSchema,
    )
    pm_change_cost = Number(
        "For each machine and period whose PM levels differ from the previous plan's.", sparse=True
    )
    lot_change_cost = Number(
        "For each lot where the previous plan covers the machine and period, and had no lot of "
        "that product.",
        sparse=True,
    )
    options = Part("How to solve it.", OptionsSchema)

    def on_bind_field(self, field_name: str, field_obj: Any) -> None:
        super().on_bind_field(field_name, field_obj)
        if field_name in MAX_ROWS:
            field_obj.metadata = {**field_obj.metadata, "maxItems": MAX_ROWS[field_name]}

    def read(self, data: Any, subject: str) -> Any:
        if isinstance(data, Mapping) and (faults := list(oversized_tables(data))):
            raise InvalidInput(faults)
        return super().read(data, subject)

    def check(self, draft: Draft) -> Iterable[Fault]:
        faults = chain(References(self, draft).faults(), oversized_space(draft))
        return islice(faults, MAX_FAULTS + 1)

    def build(self, draft: Draft) -> Problem:
        return with_previous_plan_trimmed(Problem(**draft))


def load_problem(mapping: object) -> Problem:
    """Check JSON data and make a problem of it. Raises `InvalidInput` with every fault."""
    return cast("Problem", ProblemSchema().load(mapping))


def read_problem(data: bytes, *, options: Mapping[str, object] | None = None) -> Problem:
    """The problem in a JSON file or request. `options` replace its own, and are checked alike."""
    return read_json(data, partial(load_with_options, options))


def load_with_options(options: Mapping[str, object] | None, document: object) -> Problem:
    if options and isinstance(document, dict):
        own = document.get("options")
        if isinstance(own, dict | None):
            document["options"] = {**(own or {}), **options}
    return load_problem(document)


def dump_problem(problem: Problem) -> dict[str, Any]:
    """JSON data that loads to an equal problem, with its defaults written out."""
    return cast("dict[str, Any]", ProblemSchema().dump(problem))

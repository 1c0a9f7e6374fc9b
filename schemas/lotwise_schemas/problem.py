"""A problem, to and from JSON data."""

from collections.abc import Mapping
from functools import partial
from typing import Any, cast

from lotwise import Problem
from lotwise.checks.inputs.completion import with_previous_plan_fitted
from lotwise.checks.inputs.limits import MAX_ORDER_LINES
from lotwise.checks.inputs.problem import OPTIONS, PROBLEM
from lotwise.checks.inputs.sizes import MAX_ROWS, oversized_tables
from lotwise_schemas import tables
from lotwise_schemas.described import About, Described
from lotwise_schemas.faults import InvalidInput
from lotwise_schemas.free_json import Metadata
from lotwise_schemas.json_text import read_json
from lotwise_schemas.order_lines import DemandSchema, gather_lines, where_it_stood, with_order_lines
from lotwise_schemas.plans import PreviousPlanSchema
from lotwise_schemas.record import Draft, Table


class OptionsSchema(Described):
    form = OPTIONS

    time_limit = About("Seconds after which the best plan so far is given.")
    gap = About("Stop once the plan is proven within this share of the best; 0.01 is 1%.")
    method = About("`search` the PM plans with bounds, or `enumerate` them all, one MIP for each.")
    seed = About("Seeds the search's random choices.")


class ProblemSchema(Described):
    form = PROBLEM

    version = About("The version of this format.")
    name = About("A label for the problem.")
    time_unit = About("A label for the one unit that all times are in.")
    currency = About("A label for the one currency that all money is in.")
    metadata = Metadata("Any JSON object of up to 16 KiB. It comes back in the result, unchanged.")
    accounting = About(
        "How a renewed machine's time out of control and breakdowns are counted: `exact`, or as "
        "`published` in the paper that the model comes from."
    )
    capacity_confidence = About(
        "Plan so that each machine finishes each period's lots with at least this probability. "
        "By default the plan relies on the expected time."
    )
    pm_budget = About("The most expected PM spend, over all machines and periods.")
    periods = About("The periods, in their order.", tables.PeriodSchema)
    products = About("What is sold.", tables.ProductSchema)
    demand = Table(
        "Order lines, in place of the products' own demand. They add up in their periods. Those "
        "before the first period are backlog, and those after the last are left out.",
        DemandSchema,
        most=MAX_ORDER_LINES,
        load_only=True,
    )
    machines = About("What makes it, and wears.", tables.MachineSchema)
    routings = About("Which machine can make which product.", tables.RoutingSchema)
    pinned_pm = About("PM patterns that the plan must keep.", tables.PinnedPmSchema)
    pinned_lots = About("Lots that the plan must keep.", tables.PinnedLotSchema)
    required_pm = About(
        "PM that is due: at least one in each row's window. One PM may serve several rows.",
        tables.RequiredPmSchema,
        sparse=True,
    )
    previous_plan = About(
        "The plan to stay close to; a whole result will do. Rows that name a period, machine or "
        "product that the problem lacks are skipped.",
        PreviousPlanSchema,
    )
    pm_change_cost = About(
        "For each machine and period whose PM levels differ from the previous plan's.", sparse=True
    )
    lot_change_cost = About(
        "For each lot in a machine and period that the previous plan covers, and where it had no "
        "lot of that product.",
        sparse=True,
    )
    working_days = About(
        "The weekdays on which orders may fall; by default Monday to Friday. Capacity is still "
        "the machines' working_time.",
        sparse=True,
    )
    holidays = About("The dates on which no order may fall.", sparse=True)
    options = About("How to solve it.", OptionsSchema)

    def on_bind_field(self, field_name: str, field_obj: Any) -> None:
        super().on_bind_field(field_name, field_obj)
        if field_name in MAX_ROWS:
            field_obj.metadata = {**field_obj.metadata, "maxItems": MAX_ROWS[field_name]}

    def read(self, data: Any, subject: str) -> Any:
        if isinstance(data, Mapping) and (faults := list(oversized_tables(data))):
            raise InvalidInput(faults)
        data, moved = gather_lines(data) if isinstance(data, Mapping) else (data, {})
        try:
            return super().read(data, subject)
        except InvalidInput as error:
            faults = [where_it_stood(fault, moved) for fault in error.faults]
            raise InvalidInput(faults, error.valid_data) from None

    def build(self, draft: Draft) -> Problem:
        lines = draft.pop("demand")
        problem = with_previous_plan_fitted(Problem(**draft))
        return with_order_lines(problem, lines) if lines else problem


def load_problem(mapping: object) -> Problem:
    """Check JSON data, and make a problem of it.

    Args:
        mapping: Dicts, lists, text and numbers, with the fields of `lotwise.Problem`. `None` is the
            same as leaving a field out, and a whole number as an id is read as its text. `demand`
            may list order lines, and what becomes of those outside the periods is a `UserWarning`.

    Raises:
        InvalidInput: With every fault, each with its place.

    Examples:
        >>> data = {
        ...     "periods": [{"id": "Jan"}, {"id": "Feb"}],
        ...     "products": [{"id": "lid", "demand": [40, 60], "price": 5}],
        ...     "machines": [{"id": "press"}],
        ...     "routings": [{"product": "lid", "machine": "press", "rate": 100}],
        ... }
        >>> load_problem(data).products[0].demand
        (40.0, 60.0)
        >>> try:
        ...     load_problem(data | {"pm_budget": -1})
        ... except InvalidInput as error:
        ...     print(error)
        /pm_budget: pm_budget must not be negative: it is -1.
    """
    return cast("Problem", ProblemSchema().load(mapping))


def read_problem(data: bytes, *, options: Mapping[str, object] | None = None) -> Problem:
    """Check a JSON file, and make a problem of it: `parse_json` and `load_problem` in one.

    Args:
        data: The file's bytes.
        options: Fields of `lotwise.Options` that replace the file's own, and are checked alike.

    Raises:
        InvalidInput: With the faults of both steps.
    """
    return read_json(data, partial(load_with_options, options))


def load_with_options(options: Mapping[str, object] | None, document: object) -> Problem:
    if options and isinstance(document, dict):
        own = document.get("options")
        if isinstance(own, dict | None):
            document["options"] = {**(own or {}), **options}
    return load_problem(document)


def dump_problem(problem: Problem) -> dict[str, Any]:
    """JSON data that `load_problem` reads as the same problem.

    Defaults are written out. Fields that are `None` are left out, and so are `wear`, `idle`,
    `started`, `required_pm`, `working_days`, `holidays` and change costs that are not used.
    """
    return cast("dict[str, Any]", ProblemSchema().dump(problem))

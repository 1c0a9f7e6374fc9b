"""The rows of a problem's tables."""

from collections.abc import Mapping
from typing import Any

from marshmallow import missing

from lotwise.checks.inputs import machines, tables
from lotwise_schemas.described import About, Described
from lotwise_schemas.distributions import Distribution


class PeriodSchema(Described):
    form = tables.PERIOD

    id = About("Unique among the periods.")
    length = About("How long the period is, in the problem's unit of time.")
    crew_time = About("The most time that the maintenance crew has for PM, over all machines.")
    start = About("Its first day, as in 2027-04-05. All periods have one, or none, and they rise.")
    end = About(
        "Its last day. By default it lasts until the next period starts, and the last is as long "
        "as the one before."
    )


class ProductSchema(Described):
    form = tables.PRODUCT

    id = About("Unique among the products.")
    demand = About("Units that customers want. Only conforming units count.")
    price = About("What a conforming unit earns when it is sold.")
    nonconforming_price = About(
        "What a nonconforming unit earns, in any amount. Negative for a cost of disposal."
    )
    holding_cost = About("For each unit, conforming or not, in stock when a period ends.")
    shortage = About(
        "What becomes of unmet demand: it stays owed (`backorder`), it is gone (`lost`), or "
        "there may be none (`forbidden`)."
    )
    shortage_cost = About("For each unit owed when a period ends, or lost during it.")
    opening_stock = About("Conforming units in stock before the first period.")
    opening_backlog = About("Units owed before the first period.")
    min_stock = About("Conforming stock that must be there when a period ends.")
    min_stock_cost = About(
        "If given, even as 0, min_stock is a target and not a rule: each unit below it when a "
        "period ends costs this."
    )


class PmLevelSchema(Described):
    form = machines.PM_LEVEL

    id = About("Unique among the machine's PM levels. A carried machine always has `none` too.")
    cost = About("What one PM at this level costs.")
    effect = About(
        "The share of the machine's age that this PM takes off. A carried machine must give it, "
        "unless the level is free. On a renewed one it is by default the level's cost over the "
        "highest cost among the machine's levels."
    )
    duration = About("The working time that one PM at this level takes.")
    crew_time = About(
        "The maintenance crew's time for one PM; by default its duration. Weekend work has crew "
        "time and no duration."
    )


class RosterSchema(Described):
    form = machines.ROSTER

    id = About("Unique among the machine's rosters.")
    working_time = About("Time that the machine works on this roster; 0 where it is not on offer.")
    cost = About("For each period in which it is worked.")


class MachineSchema(Described):
    form = machines.MACHINE

    id = About("Unique among the machines.")
    wear = About(
        "`carried`: its age carries over from period to period, and a drift out of control is "
        "corrected. `renewed`: it starts each period as new, and stands once a drift is found.",
        sparse=True,
    )
    opening_age = About("A carried machine's virtual age before the first period.")
    max_age = About(
        "The highest age that a carried machine may reach. A low one in the last period keeps a "
        "plan from leaving it worn out."
    )
    working_time = About(
        "Time that the machine can work, if it has no rosters. By default the period's length; "
        "0 is a shutdown."
    )
    rosters = About(
        "The ways to work a period, in place of working_time. Each worked period takes one.",
        RosterSchema,
    )
    shift = Distribution(
        "The age at which the process drifts out of control. It is no working shift. "
        "By default, never."
    )
    failure = Distribution("Its hazard is the rate of breakdowns. By default there are none.")
    pm_levels = About("The kinds of PM that a slot can take.", PmLevelSchema)
    pm_slots = About(
        "How many evenly spaced PM slots a period has, or a list of counts that each period may "
        "choose from. By default 0, but a carried machine has at least 1."
    )
    pm_imperfectness = About(
        "Each further PM in a period has this share of the effect of the one before."
    )
    inspection_interval = About(
        "The most working time between two inspections of a carried machine. By default it has "
        "one for each slot."
    )
    inspection_cost = About("For each inspection.")
    correction_cost = About(
        "For each drift out of control that a carried machine's inspection finds."
    )
    correction_time = About("The working time that correcting such a drift takes.")
    repair_cost = About("For each breakdown.")
    repair_time = About("The working time that each breakdown takes.")
    restoration_cost = About(
        "For each period that a renewed machine works: the overhaul that makes it as new."
    )
    restoration_cost_per_time = About("For each unit of time run out of control.")
    may_idle = About("Whether the plan may leave the machine off for a period, at no cost.")

    def on_bind_field(self, field_name: str, field_obj: Any) -> None:
        super().on_bind_field(field_name, field_obj)
        if field_name == "pm_slots":
            # It depends on `wear`, and generated clients send whatever default they are shown.
            field_obj.load_default = missing

    def read(self, data: Any, subject: str) -> Any:
        carried = isinstance(data, Mapping) and data.get("wear") == "carried"
        if carried and data.get("pm_slots") is None:
            data = {**data, "pm_slots": 1}
        return super().read(data, subject)

    def write(self, record: Any) -> dict[str, Any]:
        data = super().write(record)
        return data | {"pm_slots": record.slot_counts[0]} if data["pm_slots"] == 0 else data


class RoutingSchema(Described):
    form = tables.ROUTING

    product = About("The id of the product.")
    machine = About("The id of a machine that can make it.")
    rate = About("Units made in one unit of time.")
    nonconforming_rate = About("The share of bad units while the process is out of control.")
    production_cost = About("For each unit made.")
    setup_cost = About("For each lot.")
    setup_time = About("The working time that each lot's setup takes.")
    min_lot = About("The smallest lot, if one is made.")
    max_lot = About("The largest lot.")
    lot_multiple = About("Every lot is a multiple of this; 1 means whole units.")


class PinnedPmSchema(Described):
    form = tables.PINNED_PM

    machine = About("The id of the machine.")
    period = About("The id of the period.")
    levels = About(
        "The id of a PM level for each slot. Idle or shut down, a carried machine has one slot; "
        "an idle renewed machine has none."
    )
    roster = About("The id of the roster to work. By default the plan chooses.")
    idle = About("Whether the machine is left off. It needs may_idle, or a shutdown.", sparse=True)


class PinnedLotSchema(Described):
    form = tables.PINNED_LOT

    product = About("The id of the product.")
    machine = About("The id of the machine.")
    period = About("The id of the period.")
    quantity = About("Exactly this many units are made; 0 forbids the lot.")
    started = About(
        "Whether this lot is on the machine as the first period starts. Then it has no setup, "
        "min_lot or lot_multiple, and its quantity is only the least.",
        sparse=True,
    )


class RequiredPmSchema(Described):
    form = tables.REQUIRED_PM

    machine = About("The id of the machine.")
    any_of = About("The ids of the PM levels that will do.")
    earliest = About("The id of the first period in which the PM counts.")
    latest = About("The id of the last period in which the PM counts.")

"""The rows of a problem's tables."""

from collections.abc import Iterator

from lotwise import Machine, Period, PinnedLot, PinnedPm, PmLevel, Product, Routing
from lotwise.checks.space import pattern_count, spell_count
from lotwise.data.problem import Shortage
from lotwise_schemas.distributions import Distribution
from lotwise_schemas.faults import Fault
from lotwise_schemas.fields import Choice, Divisor, Flag, Id, Number, Share, Whole
from lotwise_schemas.limits import MAX_PATTERNS, MAX_SLOTS
from lotwise_schemas.lists import ListOf, OneOrMore, PerPeriod
from lotwise_schemas.record import Draft, Record, Table


class PeriodSchema(Record):
    model = Period
    noun = "period"

    id = Id("Unique among the periods.")
    length = Divisor("How long the period is, in the problem's unit of time.")


class ProductSchema(Record):
    model = Product
    noun = "product"

    id = Id("Unique among the products.")
    demand = PerPeriod("Units that customers want. Only conforming units count.", required=True)
    price = PerPeriod("What a conforming unit earns when it is sold.", required=True)
    nonconforming_price = PerPeriod(
        "What a nonconforming unit earns, in any amount. Negative for a cost of disposal.",
        signed=True,
    )
    holding_cost = PerPeriod("For each unit, conforming or not, in stock when a period ends.")
    shortage = Choice(
        "What becomes of unmet demand: it stays owed (`backorder`), it is gone (`lost`), or "
        "there may be none (`forbidden`).",
        Shortage,
    )
    shortage_cost = PerPeriod("For each unit owed when a period ends, or lost during it.")
    opening_stock = Number("Conforming units in stock before the first period.")
    opening_backlog = Number("Units owed before the first period.")
    min_stock = PerPeriod("Conforming stock that must be there when a period ends.")


class PmLevelSchema(Record):
    model = PmLevel
    noun = "PM level"

    id = Id("Unique among the machine's PM levels.")
    cost = Number("What one PM at this level costs.")
    effect = Share(
        "The share of the machine's age that this PM takes off. By default, its cost over the "
        "highest cost among the machine's levels."
    )
    duration = Number("The working time that one PM at this level takes.")


class MachineSchema(Record):
    model = Machine
    noun = "machine"

    id = Id("Unique among the machines.")
    working_time = PerPeriod(
        "Time that the machine can work. By default the period's length; 0 is a shutdown."
    )
    shift = Distribution("The age at which the process goes out of control. By default, never.")
    failure = Distribution("Its hazard is the rate of breakdowns. By default there are none.")
    pm_levels = Table("The kinds of PM that a slot can take.", PmLevelSchema)
    pm_slots = OneOrMore(
        "How many evenly spaced inspection and PM slots a period has, or a list of counts that "
        "each period may choose from.",
        Whole(most=MAX_SLOTS),
        longest=MAX_SLOTS + 1,
    )
    pm_imperfectness = Share(
        "Each further PM in a period has this share of the effect of the one before.",
        positive=True,
    )
    inspection_cost = Number("For each inspection.")
    repair_cost = Number("For each breakdown.")
    repair_time = Number("The working time that each breakdown takes.")
    restoration_cost = Number("For each period worked: the overhaul that makes it as new.")
    restoration_cost_per_time = Number("For each unit of time run out of control.")
    may_idle = Flag("Whether the plan may leave the machine off for a period, at no cost.")

    def check(self, draft: Draft) -> Iterator[Fault]:
        counts = slot_counts(draft)
        if counts is None or "pm_levels" not in draft:
            return
        levels = draft["pm_levels"]
        if counts[-1] > 0 and not levels:
            detail = "pm_slots is above 0, so pm_levels needs at least one level."
            yield Fault("missing_field", "/pm_levels", detail)
        patterns = pattern_count(Machine(id="", pm_levels=levels, pm_slots=counts))
        if patterns > MAX_PATTERNS:
            detail = (
                f"{len(levels):,} PM levels in {'up to ' if counts[1:] else ''}{counts[-1]} slots "
                f"make {spell_count(patterns)} patterns a period; the limit is {MAX_PATTERNS:,}. "
                "Use fewer levels or slots."
            )
            yield Fault("limit_exceeded", "/pm_slots", detail)


def slot_counts(machine: Draft) -> tuple[int, ...] | None:
    """The machine's allowed slot counts in rising order, or `None` if they are at fault."""
    slots = machine.get("pm_slots")
    counts = slots if isinstance(slots, tuple) else (slots,)
    return None if None in counts else tuple(sorted(set(counts)))


class RoutingSchema(Record):
    model = Routing
    noun = "routing"
    named_by = ("product", "machine")

    product = Id("The id of the product.")
    machine = Id("The id of a machine that can make it.")
    rate = Divisor("Units made in one unit of time.", required=True)
    nonconforming_rate = Share("The share of bad units while the process is out of control.")
    production_cost = PerPeriod("For each unit made.")
    setup_cost = PerPeriod("For each lot.")
    setup_time = Number("The working time that each lot's setup takes.")
    min_lot = Number("The smallest lot, if one is made.")
    max_lot = Divisor("The largest lot.")
    lot_multiple = Divisor("Every lot is a multiple of this; 1 means whole units.")


class PinnedPmSchema(Record):
    model = PinnedPm
    noun = "pinned PM"
    named_by = ("machine", "period")

    machine = Id("The id of the machine.")
    period = Id("The id of the period.")
    levels = ListOf("The id of a PM level for each slot.", Id(), longest=MAX_SLOTS, required=True)


class PinnedLotSchema(Record):
    model = PinnedLot
    noun = "pinned lot"
    named_by = ("product", "machine", "period")

    product = Id("The id of the product.")
    machine = Id("The id of the machine.")
    period = Id("The id of the period.")
    quantity = Number("Exactly this many units are made; 0 forbids the lot.", required=True)

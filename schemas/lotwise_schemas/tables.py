"""The rows of a problem's tables."""

from collections.abc import Iterator, Mapping
from typing import Any

from lotwise import (
    Machine,
    Period,
    PinnedLot,
    PinnedPm,
    PmLevel,
    Product,
    RequiredPm,
    Roster,
    Routing,
)
from lotwise.checks.space import pattern_count, spell_count
from lotwise.data.problem import NO_PM, Shortage, Wear
from lotwise_schemas.distributions import Distribution
from lotwise_schemas.faults import Fault
from lotwise_schemas.fields import Choice, Divisor, Flag, Id, Number, Share, Whole
from lotwise_schemas.limits import MAX_PATTERNS, MAX_SLOTS
from lotwise_schemas.lists import ListOf, OneOrMore, PerPeriod
from lotwise_schemas.record import Draft, Record, Table, drafts


class PeriodSchema(Record):
    model = Period
    noun = "period"

    id = Id("Unique among the periods.")
    length = Divisor("How long the period is, in the problem's unit of time.")
    crew_time = Number(
        "The most time that the maintenance crew has for PM, over all machines. By default there "
        "is no limit."
    )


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
    min_stock_cost = PerPeriod(
        "If given, even as 0, min_stock is a target and not a rule: each unit below it when a "
        "period ends costs this."
    )


class PmLevelSchema(Record):
    model = PmLevel
    noun = "PM level"

    id = Id("Unique among the machine's PM levels.")
    cost = Number("What one PM at this level costs.")
    effect = Share(
        "The share of the machine's age that this PM takes off. By default, its cost over the "
        "highest cost among the machine's levels; a carried machine must give it unless the level "
        "is free."
    )
    duration = Number("The working time that one PM at this level takes.")
    crew_time = Number("The maintenance crew's time for one PM. By default, its duration.")


class RosterSchema(Record):
    model = Roster
    noun = "roster"

    id = Id("Unique among the machine's rosters.")
    working_time = PerPeriod("Its working time; 0 where it is not on offer.", required=True)
    cost = PerPeriod("For each period in which it is worked.")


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
        "each period may choose from. A carried machine has at least 1, and 1 by default.",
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
    rosters = Table(
        "The ways to work a period, in place of working_time. Each worked period takes one.",
        RosterSchema,
        filled=True,
    )
    wear = Choice(
        "`renewed`: as new at the start of each period, and stopped by a shift. `carried`: its age "
        "carries over, and a shift is corrected.",
        Wear,
        sparse=True,
    )
    opening_age = Number("A carried machine's virtual age before the first period. By default 0.")
    max_age = PerPeriod("The highest age that a carried machine may reach. By default, any.")
    inspection_interval = Divisor(
        "The most working time between two inspections of a carried machine. By default there is "
        "one for each slot."
    )
    correction_cost = Number("For each shift that an inspection of a carried machine finds.")
    correction_time = Number("The working time that each such correction takes.")

    def read(self, data: Any, subject: str) -> Any:
        carried = isinstance(data, Mapping) and data.get("wear") == "carried"
        if carried and data.get("pm_slots") is None:
            data = {**data, "pm_slots": 1}
        return super().read(data, subject)

    def write(self, record: Any) -> dict[str, Any]:
        data = super().write(record)
        if record.wear == "carried" and data["pm_slots"] == 0:
            data["pm_slots"] = 1
        return data

    def check(self, draft: Draft) -> Iterator[Fault]:
        if draft.get("rosters") and draft.get("working_time") is not None:
            detail = "working_time and rosters are both given. Keep one: each roster has its own."
            yield Fault("conflicting_fields", "/working_time", detail)
        if draft.get("wear") == "carried":
            yield from _carried(draft)
        elif draft.get("wear") == "renewed":
            yield from _renewed(draft)


def _carried(draft: Draft) -> Iterator[Fault]:
    if draft.get("restoration_cost"):
        detail = (
            "restoration_cost is for a renewed machine. Give a carried machine's overhaul as a PM "
            "level, with that cost and an effect of 1."
        )
        yield Fault("conflicting_fields", "/restoration_cost", detail)
    if 0 in (slot_counts(draft) or ()):
        detail = f'a carried machine has at least 1 slot. For no PM, a slot takes "{NO_PM}".'
        yield Fault("out_of_range", "/pm_slots", detail)
    for position, level in enumerate(drafts(draft.get("pm_levels"))):
        for fault in _carried_level(level):
            yield fault.under(position, PmLevelSchema().label(level, position)).under("pm_levels")


def _carried_level(level: Draft) -> Iterator[Fault]:
    if level.get("id") == NO_PM:
        for name in ("cost", "effect", "duration", "crew_time"):
            if level.get(name):
                detail = (
                    f"this is a carried machine's level for no PM. Leave {name} out, or rename it."
                )
                yield Fault("conflicting_fields", f"/{name}", detail)
    elif level.get("cost") and level.get("effect", "at fault") is None:
        detail = (
            "effect is required on a carried machine: the share of its age that this takes off."
        )
        yield Fault("missing_field", "/effect", detail)


def _renewed(draft: Draft) -> Iterator[Fault]:
    for name in (
        "opening_age",
        "max_age",
        "inspection_interval",
        "correction_cost",
        "correction_time",
    ):
        if draft.get(name) is not None:
            detail = f'{name} is for a carried machine. Set wear to "carried", or leave it out.'
            yield Fault("conflicting_fields", f"/{name}", detail)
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
    levels = ListOf("The id of a PM level for each slot.", Id(), longest=MAX_SLOTS)
    roster = Id("The id of the roster to work. By default the plan chooses.", required=False)
    idle = Flag("Whether the machine is left off. It needs may_idle, or a shutdown.", sparse=True)

    def check(self, draft: Draft) -> Iterator[Fault]:
        if draft.get("levels", ()) is None and not draft.get("idle", True):
            yield Fault("missing_field", "/levels", "levels is required.")
        if draft.get("idle") and draft.get("roster"):
            detail = "an idle machine works no roster. Leave roster out, or set idle to false."
            yield Fault("conflicting_fields", "/roster", detail)

    def build(self, draft: Draft) -> PinnedPm:
        return PinnedPm(**{**draft, "levels": draft["levels"] or ()})


class RequiredPmSchema(Record):
    model = RequiredPm
    noun = "required PM"
    named_by = ("machine",)
    unique = False

    machine = Id("The id of the machine.")
    any_of = ListOf("The ids of the PM levels that will do.", Id(), longest=4096, required=True)
    earliest = Id("The id of the first period that counts. By default the first.", required=False)
    latest = Id("The id of the last period that counts. By default the last.", required=False)

    def check(self, draft: Draft) -> Iterator[Fault]:
        if draft.get("any_of") == ():
            yield Fault("empty", "/any_of", "any_of needs at least one PM level.")


class PinnedLotSchema(Record):
    model = PinnedLot
    noun = "pinned lot"
    named_by = ("product", "machine", "period")

    product = Id("The id of the product.")
    machine = Id("The id of the machine.")
    period = Id("The id of the period.")
    quantity = Number("Exactly this many units are made; 0 forbids the lot.", required=True)
    started = Flag(
        "True for the lot that is on the machine when the first period starts. It has no setup, "
        "min_lot or lot_multiple, and quantity is only the least.",
        sparse=True,
    )

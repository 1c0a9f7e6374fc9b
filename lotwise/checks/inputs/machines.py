"""The rules for a machine: its own fields, its distributions, PM levels and rosters."""

from collections.abc import Iterator

from lotwise.checks.inputs.faults import Fault
from lotwise.checks.inputs.form import AnyOf, Draft, Form, Rows, drafts
from lotwise.checks.inputs.limits import MAX_CHOICES, MAX_PATTERNS, MAX_ROSTERS, MAX_SLOTS
from lotwise.checks.inputs.lists import OneOrMore, PerPeriod
from lotwise.checks.inputs.values import (
    LARGEST_FLOAT,
    Choice,
    Divisor,
    Flag,
    Id,
    Number,
    Share,
    Whole,
)
from lotwise.checks.inputs.wording import counted
from lotwise.checks.space import patterns_of, spell_count
from lotwise.data.distributions import Exponential, Gamma, Lognormal, Weibull
from lotwise.data.problem import NO_PM, Machine, PmLevel, Roster, Wear

_SHAPE = Number(positive=True)
# Any size is taken: in seconds, an ordinary machine's lambda can be 1e-40.
_SIZE = Number(positive=True, most=LARGEST_FLOAT)

WEIBULL = Form(Weibull, "distribution", {"shape": _SHAPE, "scale": _SIZE, "lambda_": _SIZE})
EXPONENTIAL = Form(Exponential, "distribution", {"mean": _SIZE})
GAMMA = Form(Gamma, "distribution", {"shape": _SHAPE, "scale": _SIZE})
LOGNORMAL = Form(Lognormal, "distribution", {"sigma": _SHAPE, "median": _SIZE})
_DISTRIBUTION = AnyOf((WEIBULL, EXPONENTIAL, GAMMA, LOGNORMAL))

PM_LEVEL = Form(
    PmLevel,
    "PM level",
    {"id": Id(), "cost": Number(), "effect": Share(), "duration": Number(), "crew_time": Number()},
)
ROSTER = Form(Roster, "roster", {"id": Id(), "working_time": PerPeriod(), "cost": PerPeriod()})

# What a renewed machine has in place of each field that only a carried one takes.
_IF_RENEWED = {
    "opening_age": "a renewed machine starts each period as new",
    "max_age": "a renewed machine starts each period as new",
    "inspection_interval": "a renewed machine is inspected at its pm_slots",
    "correction_cost": "a renewed machine stops when it drifts, and pays its restoration_cost",
    "correction_time": "a renewed machine stops when it drifts, until the period ends",
}


def slot_counts(machine: Draft) -> tuple[int, ...] | None:
    """The machine's allowed slot counts in rising order, or `None` if they are at fault."""
    slots = machine.get("pm_slots")
    counts = slots if isinstance(slots, tuple) else (slots,)
    return None if None in counts else tuple(sorted(set(counts)))


def _check(machine: Draft) -> Iterator[Fault]:
    if machine.get("rosters") and machine.get("working_time") is not None:
        detail = "working_time and rosters are both given. Leave it out: each roster has its own."
        yield Fault("conflicting_fields", "/working_time", detail)
    if "wear" in machine:
        yield from _carried(machine) if machine["wear"] == "carried" else _renewed(machine)
        yield from _too_many_patterns(machine)


def _renewed(machine: Draft) -> Iterator[Fault]:
    for name, instead in _IF_RENEWED.items():
        if machine.get(name) is not None:
            detail = f'{name} has no meaning: {instead}. Set wear to "carried", or leave it out.'
            yield Fault("conflicting_fields", f"/{name}", detail)
    if any(slot_counts(machine) or ()) and machine.get("pm_levels") == ():
        detail = "pm_slots is above 0, so pm_levels needs at least one level."
        yield Fault("missing_field", "/pm_levels", detail)


def _carried(machine: Draft) -> Iterator[Fault]:
    if machine.get("restoration_cost"):
        detail = (
            "restoration_cost has no meaning: a carried machine is not overhauled every period. "
            "Give the overhaul in pm_levels, with that cost and an effect of 1."
        )
        yield Fault("conflicting_fields", "/restoration_cost", detail)
    if 0 in (slot_counts(machine) or ()):
        detail = (
            "pm_slots must be at least 1 on a carried machine. Leave it out, or write 1: a slot "
            f'with no PM takes the level "{NO_PM}".'
        )
        yield Fault("out_of_range", "/pm_slots", detail)
    for position, level in enumerate(drafts(machine.get("pm_levels"))):
        for fault in _carried_level(level):
            yield fault.under(position, PM_LEVEL.label(level, position)).under("pm_levels")


def _carried_level(level: Draft) -> Iterator[Fault]:
    if level.get("id") == NO_PM:
        for name in filter(level.get, ("cost", "effect", "duration", "crew_time")):
            detail = (
                f"on a carried machine this level means no PM, so it has no {name}. Leave {name} "
                "out, or give the level another id."
            )
            yield Fault("conflicting_fields", f"/{name}", detail)
    elif level.get("cost") and level.get("effect", "at fault") is None:
        detail = (
            "effect is required on a carried machine. Give the share of its age that this PM "
            "takes off: 1 makes it as new."
        )
        yield Fault("missing_field", "/effect", detail)


def _too_many_patterns(machine: Draft) -> Iterator[Fault]:
    counts, carried = slot_counts(machine), machine["wear"] == "carried"
    if counts is None or "pm_levels" not in machine:
        return
    ids = [level.get("id") for level in drafts(machine["pm_levels"])]
    levels, rosters = len(ids) + (carried and NO_PM not in ids), _most_on_offer(machine)
    noun, most = ("choices", MAX_CHOICES) if carried else ("patterns", MAX_PATTERNS)
    if (count := patterns_of(levels, counts) * rosters) > most:
        with_none = f', with "{NO_PM}",' if carried else ""
        slots = ("up to " if counts[1:] else "") + counted(counts[-1], "slot")
        ways = f", on {rosters} rosters," if rosters > 1 else ""
        detail = (
            f"{levels:,} PM levels{with_none} in {slots}{ways} make {spell_count(count)} {noun} a "
            f"period; the limit is {most:,}. Use fewer levels or slots."
        )
        yield Fault("limit_exceeded", "/pm_slots", detail)


def _most_on_offer(machine: Draft) -> int:
    """The most rosters that any one period has on offer, and at least 1."""
    times = [roster.get("working_time") for roster in drafts(machine.get("rosters"))]
    always = sum(bool(time) for time in times if not isinstance(time, tuple))
    by_period = zip(*(time for time in times if isinstance(time, tuple)), strict=False)
    return max(always + max((sum(map(bool, each)) for each in by_period), default=0), 1)


def _with_default_slots(given: Draft) -> Draft:
    """`Machine` has one default for both kinds of wear, so there 0 stands for no `pm_slots`."""
    slots, wear = given["pm_slots"], given["wear"]
    unset = slots is None or (isinstance(slots, int) and slots == 0)
    return given | {"pm_slots": 1} if unset and str(wear) == "carried" else given


MACHINE = Form(
    Machine,
    "machine",
    {
        "id": Id(),
        "working_time": PerPeriod(),
        "shift": _DISTRIBUTION,
        "failure": _DISTRIBUTION,
        "pm_levels": Rows(PM_LEVEL),
        "pm_slots": OneOrMore(Whole(most=MAX_SLOTS), longest=MAX_SLOTS + 1),
        "pm_imperfectness": Share(positive=True),
        "inspection_cost": Number(),
        "repair_cost": Number(),
        "repair_time": Number(),
        "restoration_cost": Number(),
        "restoration_cost_per_time": Number(),
        "may_idle": Flag(),
        "rosters": Rows(ROSTER, filled=True, most=MAX_ROSTERS),
        "wear": Choice(Wear),
        "opening_age": Number(),
        "max_age": PerPeriod(),
        "inspection_interval": Divisor(),
        "correction_cost": Number(),
        "correction_time": Number(),
    },
    check=_check,
    prepare=_with_default_slots,
)

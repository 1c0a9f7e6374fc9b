"""Whether a decision, in a pin or in a planner's plan, is one that its machine can take."""

from collections.abc import Iterator, Sequence

from lotwise.checks.inputs.faults import Fault
from lotwise.checks.inputs.form import Draft, drafts
from lotwise.checks.inputs.index import Index
from lotwise.checks.inputs.wording import counted
from lotwise.data.problem import NO_PM


def unknown_roster(index: Index, machine: Draft, row: Draft) -> Iterator[Fault]:
    """One that is only not on offer in the period breaks a rule, and is no fault of the input."""
    if (roster := row.get("roster")) is None or "rosters" not in machine:
        return
    known = [each.get("id", "") for each in drafts(machine["rosters"])]
    if not known:
        yield Fault("unknown_id", "/roster", "the machine has no rosters. Leave roster out.")
    elif roster not in known:
        yield index.unknown("roster", roster, known).under("roster")


def idle_with_pm() -> Fault:
    detail = (
        "an idle machine has no PM, unless it is carried. Leave levels empty, or set idle to false."
    )
    return Fault("conflicting_fields", "/idle", detail)


def not_one_slot(levels: Sequence[str]) -> Fault:
    detail = (
        f"levels names {counted(len(levels), 'level')}, but a carried machine that is idle or shut "
        f'down has one slot. Give one level, or "{NO_PM}" for no PM.'
    )
    return Fault("wrong_length", "/levels", detail)

"""Whether a decision, in a pin or in a planner's plan, is one that its machine can take."""

from collections.abc import Iterator, Sequence

from lotwise.checks.inputs.faults import Fault
from lotwise.checks.inputs.form import Draft, drafts
from lotwise.checks.inputs.index import Index
from lotwise.checks.inputs.wording import counted, listed, quote
from lotwise.data.problem import NO_PM


def roster_choice(on_offer: Sequence[str | None]) -> str:
    return listed((quote(str(roster)) for roster in on_offer), "or")


def unfit_roster(
    index: Index, machine: Draft, row: Draft, on_offer: Sequence[str | None] | None
) -> Iterator[Fault]:
    """In a shutdown no roster is worked, so any of the machine's may be named."""
    if (roster := row.get("roster")) is None or "rosters" not in machine:
        return
    known = [each.get("id", "") for each in drafts(machine["rosters"])]
    if not known:
        yield Fault("unknown_id", "/roster", "the machine has no rosters. Leave roster out.")
    elif roster not in known:
        yield index.unknown("roster", roster, known).under("roster")
    elif on_offer and roster not in on_offer:
        detail = (
            f"the roster {quote(str(roster))} is not on offer in this period, where its "
            f"working_time is 0. Give {roster_choice(on_offer)}."
        )
        yield Fault("conflicting_fields", "/roster", detail)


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

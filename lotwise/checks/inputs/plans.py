"""The rules for a planner's own plan, and for the previous plan that a problem may hold."""

from collections.abc import Iterator
from dataclasses import replace

from lotwise.checks.inputs.decisions import idle_with_pm, not_one_slot, unknown_roster
from lotwise.checks.inputs.faults import Fault
from lotwise.checks.inputs.form import Draft, Form, Rows, drafts
from lotwise.checks.inputs.index import Index, in_table, repeats
from lotwise.checks.inputs.limits import MAX_MACHINES, MAX_PERIODS, MAX_ROUTING_PERIODS, MAX_SLOTS
from lotwise.checks.inputs.lists import ListOf
from lotwise.checks.inputs.values import Flag, Id, Number
from lotwise.checks.inputs.wording import listed, quote
from lotwise.data.own_plan import OwnLot, OwnPattern, OwnPlan
from lotwise.data.problem import Problem
from lotwise.data.result import Lot, Maintenance, Result

OWN_PATTERN = Form(
    OwnPattern,
    "maintenance entry",
    {
        "machine": Id(),
        "period": Id(),
        "levels": ListOf(Id(), longest=MAX_SLOTS),
        "idle": Flag(),
        "roster": Id(),
    },
    named_by=("machine", "period"),
    stand_in=Maintenance,
)
OWN_LOT = Form(
    OwnLot,
    "lot",
    {"product": Id(), "machine": Id(), "period": Id(), "quantity": Number()},
    named_by=("product", "machine", "period"),
    stand_in=Lot,
)
OWN_PLAN = Form(
    OwnPlan,
    "plan",
    {
        "maintenance": Rows(OWN_PATTERN, most=MAX_MACHINES * MAX_PERIODS),
        "lots": Rows(OWN_LOT, most=MAX_ROUTING_PERIODS),
    },
    stand_in=Result,
    needs=("lots",),
)


def _repeated_rows(plan: Draft) -> Iterator[Fault]:
    for table, form in (("maintenance", OWN_PATTERN), ("lots", OWN_LOT)):
        rows = drafts(plan.get(table))
        yield from in_table(table, form, rows, repeats(form, rows))


# It was made for another problem, so it need not fit this one.
PREVIOUS_PLAN = replace(OWN_PLAN, noun="previous plan", check=_repeated_rows, needs=())


def reference_faults(plan: Draft, problem: Problem) -> Iterator[Fault]:
    """What does not fit the problem, in whatever could be read of a plan."""
    index = Index(problem)
    pinned = {(pin.machine, pin.period) for pin in problem.pinned_pm if pin.roster is not None}
    rows, lots = drafts(plan.get("maintenance")), drafts(plan.get("lots"))
    unfit = ((at, f) for at, row in enumerate(rows) for f in _unfit_row(index, row, pinned))
    unrouted = ((at, fault) for at, lot in enumerate(lots) for fault in index.unrouted(lot))
    yield from in_table(
        "maintenance", OWN_PATTERN, rows, index.unknown_ids(OWN_PATTERN, rows), unfit
    )
    yield from in_table("lots", OWN_LOT, lots, index.unknown_ids(OWN_LOT, lots), unrouted)
    yield from _repeated_rows(plan)


def _unfit_row(index: Index, row: Draft, pinned: set[tuple[str, str]]) -> Iterator[Fault]:
    machine = index.machine_of(row)
    if machine is None or (on_offer := index.on_offer(machine, row.get("period"))) is None:
        return
    yield from index.unknown_levels(machine, row, "levels")
    if not {"levels", "idle", "roster"} <= row.keys():
        return
    if machine["wear"] == "renewed" and row["idle"] and row["levels"]:
        yield idle_with_pm()
    if row["idle"] or not on_offer:
        if machine["wear"] == "carried" and len(row["levels"]) > 1:
            yield not_one_slot(row["levels"])
        return
    yield from unknown_roster(index, machine, row)
    if row["roster"] is None and on_offer[1:] and (row["machine"], row["period"]) not in pinned:
        choice = listed((quote(str(roster)) for roster in on_offer), "or")
        detail = f"roster is required: give {choice}, or set idle to true."
        yield Fault("missing_field", "/roster", detail)

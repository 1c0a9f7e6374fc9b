"""Whether actuals and an appendix are those of the problem that is to be advanced."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from lotwise.checks.inputs.faults import Fault, Refusal
from lotwise.checks.inputs.form import Draft, Form, drafts
from lotwise.checks.inputs.index import Index, in_table, repeats
from lotwise.checks.inputs.wording import counted, did_you_mean, quote
from lotwise.cycle import rules
from lotwise.cycle.horizon import SERIES, Owner, extended, rows_by_owner
from lotwise.cycle.inputs import Actuals, Appendix
from lotwise.data.problem import NO_PM, Machine, Problem


def too_many_periods(problem: Problem, periods: int, appended: bool) -> Iterator[Fault]:
    count = len(problem.periods)
    if periods > count or (periods == count and not appended):
        detail = (
            f"The problem has {counted(count, 'period')}, so going on by {periods} leaves none. "
            f"Go on by fewer{', or append some' if periods == count else ''}."
        )
        yield Fault("out_of_range", "", detail)


def actuals_faults(
    actuals: Actuals, problem: Problem, behind: int, appendix: Appendix | None
) -> Iterator[Fault]:
    known = _Known(problem, appendix)
    yield from _table("products", rules.ACTUAL_STOCK, actuals.products, known.product_row)
    yield from _table("machines", rules.ACTUAL_AGE, actuals.machines, known.age)
    yield from _table(
        "maintenance", rules.ACTUAL_PM, actuals.maintenance, lambda row: known.pm(row, behind)
    )
    yield from _table("started", rules.STARTED_LOT, actuals.started, known.lot)
    yield from _table("demand", rules.DEMAND, actuals.demand, known.demand)


def appendix_faults(appendix: Appendix, problem: Problem) -> Iterator[Fault]:
    known = _Known(problem, appendix)
    yield from _table("periods", rules.NEW_PERIOD, appendix.periods, known.new_period)
    yield from _table("demand", rules.DEMAND, appendix.demand, known.new_demand)
    for at, value in enumerate(drafts(appendix.values)):
        yield from (fault.under(at).under("values") for fault in known.new_value(value))


def _table(
    name: str, form: Form, table: Sequence[Any], check: Callable[[Draft], Iterator[Fault]]
) -> Iterator[Fault]:
    rows = drafts(table)
    found = ((at, fault) for at, row in enumerate(rows) for fault in check(row))
    return in_table(name, form, rows, found, () if form is rules.DEMAND else repeats(form, rows))


class _Known:
    def __init__(self, problem: Problem, appendix: Appendix | None) -> None:
        self._problem, self._index = problem, Index(problem)
        self._periods = extended(problem.periods, appendix.periods if appendix else ())
        self._position = {period.id: t for t, period in enumerate(self._periods)}
        self._has_dates = problem.periods[0].start is not None
        self._owners = rows_by_owner(problem)
        self._valued: set[tuple[Owner, str]] = set()

    def _id(self, noun: str, row: Draft, field: str) -> Iterator[Fault]:
        known = self._position if noun == "period" else self._index.by_id[noun]
        if row[field] is not None and row[field] not in known:
            yield self._index.unknown(noun, row[field], known).under(field)

    def product_row(self, row: Draft) -> Iterator[Fault]:
        return self._id("product", row, "id")

    def age(self, row: Draft) -> Iterator[Fault]:
        yield from self._id("machine", row, "id")
        machine = self._index.by_id["machine"].get(row["id"])
        if machine and machine["wear"] == "renewed" and row["age"]:
            detail = (
                "it starts every period as new, so it has no age. Leave age out, or set its wear "
                "to carried in the problem."
            )
            yield Fault("conflicting_fields", "/age", detail)

    def pm(self, row: Draft, behind: int) -> Iterator[Fault]:
        yield from self._id("machine", row, "machine")
        yield from self._id("period", row, "period")
        if self._position.get(row["period"], 0) >= behind:
            detail = (
                f"this period is not over: the last that is, is {self._periods[behind - 1].id}. "
                "Go on by more periods, or pin this PM in the problem."
            )
            yield Fault("conflicting_fields", "/period", detail)
        if machine := self._index.machine_of(row):
            # "none" says that nothing was done, on any machine.
            jobs = [None if level == NO_PM else level for level in row["levels"]]
            yield from self._index.unknown_levels(machine, {"levels": jobs}, "levels")

    def lot(self, row: Draft) -> Iterator[Fault]:
        yield from self._id("product", row, "product")
        yield from self._id("machine", row, "machine")
        yield from self._index.unrouted(row)

    def demand(self, line: Draft) -> Iterator[Fault]:
        yield from self._id("product", line, "product")
        yield from self._id("period", line, "period")
        if line["date"] and not self._has_dates:
            detail = "the problem's periods have no dates. Give each a start, or name the period."
            yield Fault("conflicting_fields", "/date", detail)

    def new_demand(self, line: Draft) -> Iterator[Fault]:
        yield from self.demand(line)
        if line["period"] in self._index.position:
            detail = (
                f"{quote(str(line['period']))} is not a new period. Put its demand in the actuals."
            )
            yield Fault("conflicting_fields", "/period", detail)

    def new_period(self, row: Draft) -> Iterator[Fault]:
        if row["id"] in self._index.position:
            detail = "the problem has a period with this id. Append only new ones."
            yield Fault("repeated_id", "/id", detail)
        elif not self._has_dates:
            for field in ("start", "end"):
                detail = (
                    f"the problem's periods have no dates. Leave {field} out, or date them all."
                )
                yield from [Fault("conflicting_fields", f"/{field}", detail)] * bool(row[field])
        else:
            t = self._position[row["id"]]
            before, own = self._periods[t - 1 : t + 1]
            last = before.end or before.start
            if last and own.start and own.start <= last:
                verb = "ends" if before.end else "starts"
                detail = f"it starts on {own.start}, but {before.id} before it {verb} on {last}."
                yield Fault("conflicting_fields", "/start", f"{detail} Periods may not overlap.")
            if own.start and own.end and own.end < own.start:
                detail = f"it ends on {own.end}, before its start on {own.start}."
                yield Fault("conflicting_fields", "/end", detail)

    def new_value(self, given: Draft) -> Iterator[Fault]:
        owner, name = (given["product"], given["machine"], given["roster"]), given["field"]
        if (row := self._owners.get(owner)) is None:
            lacking = [*self.lot(given)]
            detail = "the problem has no such product, machine, routing or roster."
            yield from lacking or [Fault("unknown_id", "", detail)]
        elif name not in SERIES[type(row)]:
            hint = did_you_mean(name, SERIES[type(row)])
            detail = f"{quote(name)} is not one of its fields that vary by period.{hint}"
            yield Fault("unknown_field", "/field", detail)
        elif (owner, name) in self._valued:
            yield Fault("repeated_row", "", f"{name} is given twice.")
        else:
            self._valued.add((owner, name))
            yield from self._unfit_value(row, name, given["value"])

    def _unfit_value(self, row: Any, name: str, value: Any) -> Iterator[Fault]:
        added = len(self._periods) - len(self._problem.periods)
        try:
            SERIES[type(row)][name].read(value, name)
        except Refusal as refusal:
            yield from (fault.under("value") for fault in refusal.faults)
        if isinstance(value, tuple) and len(value) != added:
            detail = (
                f"{name} has {counted(len(value), 'number')} for {counted(added, 'new period')}."
            )
            yield Fault("wrong_length", "/value", detail)
        if isinstance(row, Machine) and row.rosters and name == "working_time":
            detail = "the machine has rosters. Give working_time for those."
            yield Fault("conflicting_fields", "/value", detail)
        elif getattr(row, name) is None and name != "working_time":
            detail = f"it has no {name} in the problem's periods. Give it one there first."
            yield Fault("conflicting_fields", "/value", detail)

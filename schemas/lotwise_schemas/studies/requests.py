"""What each study is asked: a problem, and the arguments of its command."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, ClassVar

from lotwise import Machine, Problem
from lotwise.checks.inputs.limits import MAX_PATTERNS
from lotwise.checks.inputs.wording import did_you_mean, quote
from lotwise.data.offers import offers
from lotwise.studies.arguments import MAX_POINTS, POINT, RUNS, SEED, SWEEP, point_faults
from lotwise.studies.compare import CompareStudy
from lotwise.studies.evaluate import EvaluateStudy
from lotwise.studies.patterns import PatternsStudy
from lotwise.studies.simulate import SimulateStudy
from lotwise.studies.sweep import SweepStudy
from lotwise_schemas.faults import Fault, InvalidInput
from lotwise_schemas.fields import Checked, Flag, Id, Number, Text
from lotwise_schemas.lists import ListOf
from lotwise_schemas.problem import ProblemSchema
from lotwise_schemas.record import Draft, Part, Record
from lotwise_schemas.studies.limits import MAX_SOLVED_PATTERNS
from lotwise_schemas.studies.plans import OwnPlanSchema, fit_to_problem, reference_faults


class _Input(Part):
    """Takes one that has been read already, too, as from a file or a workbook."""

    def read(self, value: Any, subject: str) -> Any:
        return value if isinstance(value, self.schema.model) else super().read(value, subject)


def _problem() -> _Input:
    return _Input("The problem. Its options hold for each solve.", ProblemSchema, required=True)


class _Runs(Checked):
    def __init__(self, description: str) -> None:
        super().__init__(description, RUNS)
        self.metadata = {**self.metadata, "minimum": 1}


class _Points(ListOf):
    def __init__(self, description: str) -> None:
        super().__init__(description, Checked("", POINT), longest=MAX_POINTS)

    def shape_of(self, entry: dict[str, Any]) -> dict[str, Any]:
        return {**super().shape_of(entry), "minItems": 1}


class Request(Record):
    """What only a sound problem can show is checked in `build`."""

    noun = "request"


class ComparisonRequestSchema(Request):
    model = CompareStudy

    problem = _problem()


class SweepRequestSchema(Request):
    model = SweepStudy

    problem = _problem()
    vary = Text(
        "The input to vary, such as `pm_budget`, `products.price` (every row), "
        "`products.A.price` (one row) or `machines.shift.scale`.",
        required=True,
    )
    set = _Points("The values that replace it. Give this or `scale`.")
    scale = _Points("The factors that multiply it.")
    simulate = _Runs("Simulate each point's plan, with this many runs.")
    seed = Checked("Seeds the simulations.", SEED)

    def check(self, draft: Draft) -> Iterable[Fault]:
        return SWEEP.check(draft)

    def build(self, draft: Draft) -> SweepStudy:
        study = SweepStudy(**draft)
        if faults := list(point_faults(study)):
            raise InvalidInput(faults)
        return study


class EvaluationRequestSchema(Request):
    model: ClassVar[type[Any]] = EvaluateStudy

    problem = _problem()
    plan = _Input("Your own `maintenance` and `lots`, or a result.", OwnPlanSchema, required=True)

    def check(self, draft: Draft) -> Iterator[Fault]:
        """A plan that is at fault never reaches `build`, yet may have unknown ids too."""
        plan, problem = draft.get("plan"), draft.get("problem")
        if isinstance(plan, dict) and isinstance(problem, Problem):
            yield from (fault.under("plan") for fault in reference_faults(plan, problem))

    def build(self, draft: Draft) -> Any:
        try:
            plan = fit_to_problem(draft["plan"], draft["problem"])
        except InvalidInput as error:
            raise InvalidInput(fault.under("plan") for fault in error.faults) from None
        return replace(self.model(**draft), plan=plan)


class SimulationRequestSchema(EvaluationRequestSchema):
    model = SimulateStudy

    runs = _Runs("How many times to play the plan.")
    seed = Checked("The same seed gives the same answer.", SEED)


class PatternsRequestSchema(Request):
    model = PatternsStudy

    problem = _problem()
    machine = Id("The id of the machine. By default the first.", required=False)
    period = Id("The id of the period. By default the first in which it works.", required=False)
    roster = Id("The id of one roster. By default each that is on offer.", required=False)
    age = Number("The age from which a carried machine starts. By default its `opening_age`.")
    profit = Flag("Solve for each pattern too, with the machine following it in every period.")

    def build(self, draft: Draft) -> PatternsStudy:
        problem: Problem = draft["problem"]
        machines = {machine.id: machine for machine in problem.machines}
        machine = machines[_known("machine", draft["machine"] or next(iter(machines)), machines)]
        period = _working_period(problem, machine, draft["period"])
        study = replace(PatternsStudy(**draft), machine=machine.id, period=period)
        if faults := list(_pattern_faults(study, machine)):
            raise InvalidInput(faults)
        return study


def _pattern_faults(study: PatternsStudy, machine: Machine) -> Iterator[Fault]:
    position = [period.id for period in study.problem.periods].index(study.period)
    rosters = [offer.roster for offer in offers(study.problem, machine, position) if offer.roster]
    if study.roster and study.roster not in rosters:
        detail = (
            f"Machine {quote(machine.id)} has no roster {quote(study.roster)} on offer in period "
            f"{quote(study.period)}.{did_you_mean(study.roster, rosters)}"
        )
        yield Fault("unknown_id", "/roster", detail)
    if study.age is not None and machine.wear != "carried":
        detail = f"Machine {quote(machine.id)} starts every period as new. Leave age out."
        yield Fault("conflicting_fields", "/age", detail)
    if study.count > MAX_PATTERNS:
        detail = (
            f"The machine has {study.count:,} patterns on all its rosters; the limit is "
            f"{MAX_PATTERNS:,}. Name one roster."
        )
        yield Fault("limit_exceeded", "/roster", detail)
    if study.profit and study.count > MAX_SOLVED_PATTERNS:
        detail = (
            f"profit takes a solve for each of the machine's {study.count:,} patterns; the limit "
            f"is {MAX_SOLVED_PATTERNS:,}."
        )
        yield Fault("limit_exceeded", "/profit", detail)


def _working_period(problem: Problem, machine: Machine, period: str | None) -> str:
    ids = [each.id for each in problem.periods]
    times = dict(zip(ids, problem.working_times(machine), strict=True))
    period = _known("period", period or next((p for p in ids if times[p]), ids[0]), times)
    if not times[period]:
        detail = f"Machine {quote(machine.id)} is shut down in period {quote(period)}."
        raise InvalidInput([Fault("shutdown", "/period", detail)])
    return period


def _known(noun: str, name: str, known: dict[str, Any]) -> str:
    if name not in known:
        detail = f"The problem has no {noun} {quote(name)}.{did_you_mean(name, known)}"
        raise InvalidInput([Fault("unknown_id", f"/{noun}", detail)])
    return name

"""Actuals and an appendix, from JSON data, held against their problem."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import make_dataclass, replace
from typing import Any, TypeVar, cast

from lotwise.checks.inputs.wording import counted
from lotwise.cycle import rules
from lotwise.cycle.horizon import SERIES
from lotwise.cycle.inputs import Actuals, Appendix, NewValue
from lotwise.cycle.references import actuals_faults, appendix_faults
from lotwise.data.problem import Machine, Problem, Product, Roster, Routing
from lotwise_schemas.described import About, Described
from lotwise_schemas.faults import Fault, InvalidInput, pointer_to
from lotwise_schemas.fields import Id
from lotwise_schemas.lists import PerPeriod
from lotwise_schemas.order_lines import DemandSchema
from lotwise_schemas.record import Draft, Record, Table

_Value = TypeVar("_Value")


class ActualStockSchema(Described):
    form = rules.ACTUAL_STOCK

    id = About("The id of the product.")
    stock = About("Conforming units on hand.")
    backlog = About("Units owed.")


class ActualAgeSchema(Described):
    form = rules.ACTUAL_AGE

    id = About("The id of a carried machine.")
    age = About("Its virtual age, in working time.")


class ActualPmSchema(Described):
    form = rules.ACTUAL_PM

    machine = About("The id of the machine.")
    period = About("The id of a period that is over.")
    levels = About("The id of each PM that was done. Empty if there was none.")


class StartedLotSchema(Described):
    form = rules.STARTED_LOT

    product = About("The id of the product.")
    machine = About("The id of the machine.")
    quantity = About("The units that are still to be made, at the least.")


class ActualsSchema(Described):
    """What really happened. Whatever it does not name went as planned."""

    form = rules.ACTUALS

    products = About("Stock and backlog.", ActualStockSchema)
    machines = About("Carried machines' ages.", ActualAgeSchema)
    maintenance = About("The PM that was really done.", ActualPmSchema)
    started = About("The lots that are under way.", StartedLotSchema)
    demand = About(
        "Replaces the forecast for the products and periods that it names.", DemandSchema
    )


class NewPeriodSchema(Described):
    form = rules.NEW_PERIOD

    id = About("Unlike any that the problem has.")
    length = About("By default the problem's most usual.")
    crew_time = About("By default the problem's most usual.")
    start = About("Its first day. By default the day after the period before it.")
    end = About("Its last day.")


def _values_of(model: type, *keys: str, **tables: Table) -> type[Record]:
    """The schema of a row that has only its ids, and the fields that vary by period."""
    fields = {
        **{key: Id("As in the problem.") for key in keys},
        **{name: PerPeriod("In the new periods.", rule) for name, rule in SERIES[model].items()},
        **tables,
    }
    about = {"model": make_dataclass(model.__name__, fields), "noun": model.__name__.lower()}
    return type(f"New{model.__name__}Schema", (Record,), {**about, "named_by": keys, **fields})


_ROSTERS = Table("The machine's rosters.", _values_of(Roster, "id"))


class AppendixSchema(Described):
    """Periods to add. A price or cost that is not given stays at its last value."""

    form = rules.APPENDIX

    periods = About("The new periods, in their order.", NewPeriodSchema)
    demand = About("Their demand, as lines.", DemandSchema)
    products = Table("Products' values in them.", _values_of(Product, "id"))
    machines = Table("Machines' values in them.", _values_of(Machine, "id", rosters=_ROSTERS))
    routings = Table("Routings' values in them.", _values_of(Routing, "product", "machine"))

    def build(self, draft: Draft) -> tuple[Appendix, list[tuple[str, NewValue]]]:
        """With each value's place in the input."""
        placed = list(_placed_values(draft))
        values = tuple(value for _, value in placed)
        return Appendix(periods=draft["periods"], demand=draft["demand"], values=values), placed


def _placed_values(draft: Draft) -> Iterator[tuple[str, NewValue]]:
    def of(row: Any, place: str, **owner: str) -> Iterator[tuple[str, NewValue]]:
        for name, value in vars(row).items():
            if value is not None and name not in ("id", "product", "machine", "rosters"):
                yield place, NewValue(field=name, value=value, **owner)

    for at, row in enumerate(draft["products"] or ()):
        yield from of(row, f"/products/{at}", product=row.id)
    for at, row in enumerate(draft["machines"] or ()):
        yield from of(row, f"/machines/{at}", machine=row.id)
        for k, roster in enumerate(row.rosters or ()):
            yield from of(roster, f"/machines/{at}/rosters/{k}", machine=row.id, roster=roster.id)
    for at, row in enumerate(draft["routings"] or ()):
        yield from of(row, f"/routings/{at}", product=row.product, machine=row.machine)


def load_actuals(data: object, problem: Problem, behind: int, append: Appendix | None) -> Actuals:
    """Raises `InvalidInput`. The problem has more than `behind` periods, with those to append."""

    def load(data: object) -> Actuals:
        actuals: Actuals = ActualsSchema().load(data)
        _refuse(actuals_faults(actuals, problem, behind, append))
        return actuals

    left = [period.id for period in problem.periods[behind:]]
    left += [period.id for period in append.periods] if append else []
    return _with_demand_as_lines(data, left, load)


def load_appendix(data: object, problem: Problem) -> Appendix:
    """Raises `InvalidInput`."""

    def load(data: object) -> Appendix:
        appendix, placed = AppendixSchema().load(data)
        _refuse(_in_place(fault, placed) for fault in appendix_faults(appendix, problem))
        return cast(Appendix, appendix)

    rows = data.get("periods") if isinstance(data, Mapping) else None
    rows = rows if isinstance(rows, list) else []
    return _with_demand_as_lines(
        data, [row.get("id") for row in rows if isinstance(row, Mapping)], load
    )


def _refuse(found: Iterable[Fault]) -> None:
    if faults := list(dict.fromkeys(found)):
        raise InvalidInput(faults)


def _in_place(fault: Fault, placed: Sequence[tuple[str, NewValue]]) -> Fault:
    _, table, at, *rest = fault.pointer.split("/")
    if table != "values":
        return fault
    place, value = placed[int(at)]
    steps = [value.field, *rest[1:]] if rest[:1] == ["value"] else []
    return replace(fault, pointer=place + pointer_to(*steps))


def _with_demand_as_lines(
    data: object, periods: Sequence[object], load: Callable[[object], _Value]
) -> _Value:
    """`demand` may also be by product: `{"lid": {"W2": 40}}`, a list, or a number."""
    if not isinstance(data, Mapping) or not isinstance(demand := data.get("demand"), Mapping):
        return load(data)
    lines, places = [], []
    for product, given in demand.items():
        place = pointer_to("demand", product)
        if isinstance(given, list) and len(given) != len(periods):
            detail = (
                f"It has {counted(len(given), 'number')} for {counted(len(periods), 'period')}."
            )
            raise InvalidInput([Fault("wrong_length", place, detail)])
        if not isinstance(given, Mapping):
            values = given if isinstance(given, list) else [given] * len(periods)
            pairs = list(zip(periods, values, strict=True))
        else:
            pairs = list(given.items())
        lines += [{"product": product, "period": key, "quantity": value} for key, value in pairs]
        places += [place] * len(pairs)
    try:
        return load({**data, "demand": lines})
    except InvalidInput as error:
        found = ((fault, fault.pointer.split("/")[1:3]) for fault in error.faults)
        faults = (
            replace(fault, pointer=places[int(at[1])]) if at[1:] and at[0] == "demand" else fault
            for fault, at in found
        )
        raise InvalidInput(dict.fromkeys(faults)) from None

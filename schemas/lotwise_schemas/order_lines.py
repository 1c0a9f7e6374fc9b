"""A problem's demand as order lines, which add up in their periods."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from lotwise import Notice, Problem, Product
from lotwise.checks.inputs.limits import MAX_FAULTS, MAX_NUMBER
from lotwise.checks.inputs.wording import counted, did_you_mean, quote
from lotwise.cycle import rules
from lotwise.cycle.calendar import Span, position_of, spans
from lotwise.cycle.inputs import Demand
from lotwise.cycle.wording import amount
from lotwise_schemas.described import About, Described
from lotwise_schemas.faults import Fault, InvalidInput
from lotwise_schemas.notices import tell
from lotwise_schemas.period_names import calendar_by_ids, is_rising

_MOST_HINTS = 10
_MOST_WARNINGS = 20


class DemandSchema(Described):
    form = rules.DEMAND

    product = About("The id of the product.")
    period = About("The id of the period. Give this or `date`.")
    date = About("The day on which it is due, as in 2027-04-05.")
    quantity = About("Units. Lines of one product in one period add up.")


def gather_lines(data: Mapping[str, Any]) -> tuple[Mapping[str, Any], dict[str, str]]:
    """The data with every order line in its `demand`, and where those that moved there stood.

    A product may have its own lines as its `demand`. Beside lines, a product needs no `demand`.
    """
    products, lines = data.get("products"), data.get("demand")
    if not isinstance(products, list | tuple) or not (lines or any(map(_has_lines, products))):
        return data, {}
    if not isinstance(lines, list | tuple | None):
        return data, {}
    lines, rows, moved = list(lines or ()), [], {}
    for at, row in enumerate(products):
        for number, line in enumerate(row["demand"] if _has_lines(row) else ()):
            moved[f"/demand/{len(lines)}"] = f"/products/{at}/demand/{number}"
            lines.append({"product": row.get("id"), **line})
        is_open = isinstance(row, Mapping) and (_has_lines(row) or row.get("demand") is None)
        rows.append({**row, "demand": 0} if is_open else row)
    return {**data, "products": rows, "demand": lines}, moved


def _has_lines(row: object) -> bool:
    demand = row.get("demand") if isinstance(row, Mapping) else None
    is_filled = isinstance(demand, list) and bool(demand)
    return is_filled and all(isinstance(line, Mapping) and line for line in demand or ())


def where_it_stood(fault: Fault, moved: Mapping[str, str]) -> Fault:
    line = "/".join(fault.pointer.split("/")[:3])
    return replace(fault, pointer=moved.get(line, line) + fault.pointer[len(line) :])


def with_order_lines(problem: Problem, lines: Sequence[Demand]) -> Problem:
    """Lines before the first period are backlog, and those after the last are left out."""
    calendar = _calendar(problem, lines)
    position = {period.id: t for t, period in enumerate(problem.periods)}
    _refuse(_unknown_ids(problem, lines))
    due: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for line in lines:
        t = position_of(line.date, calendar) if line.date else position[line.period or ""]
        due[line.product][t].append(line.quantity)
    products = tuple(_with_demand(each, due[each.id], len(position)) for each in problem.products)
    _refuse(_conflicts(problem.products, products, due))
    overdue = [(each, due[each.id][-1]) for each in problem.products if due[each.id].get(-1)]
    _tell_of_backlog(overdue, problem.periods[0].id)
    if late := [units for own in due.values() for units in own.get(len(position), ())]:
        message = (
            f"Left out: {counted(len(late), 'line')} of demand for {amount(sum(late))} units, "
            f"after the last period, which ends on {calendar[-1].last}."
        )
        tell(Notice(code="demand_after_periods", message=message, amount=math.fsum(late)))
    return replace(problem, products=products)


def _calendar(problem: Problem, lines: Sequence[Demand]) -> tuple[Span, ...]:
    dated = next((at for at, line in enumerate(lines) if line.date), None)
    if (calendar := spans(problem.periods)) or dated is None:
        return calendar
    naming, calendar = calendar_by_ids([period.id for period in problem.periods]) or (None, ())
    if not naming or not is_rising([span.first for span in calendar]):
        detail = (
            f"This line is due on {lines[dated].date}, but the periods have no dates. Give each "
            "period a start, such as 2027-04-05, or give each line a period."
        )
        raise InvalidInput([Fault("missing_field", f"/demand/{dated}/date", detail)])
    if naming in ("ISO weeks", "first days"):
        message = (
            f"The periods have no start, so their ids are taken for {naming}: "
            f"{quote(problem.periods[0].id)} is {calendar[0].first} to {calendar[0].last}."
        )
        tell(Notice(code="assumed_dates", message=message))
    return calendar


def _unknown_ids(problem: Problem, lines: Sequence[Demand]) -> Iterator[Fault]:
    known = {
        "product": dict.fromkeys(each.id for each in problem.products),
        "period": dict.fromkeys(each.id for each in problem.periods),
    }
    seen: set[tuple[str, str]] = set()
    for at, line in enumerate(lines):
        for noun, name in (("product", line.product), ("period", line.period)):
            if name is not None and name not in known[noun] and (noun, name) not in seen:
                seen.add((noun, name))
                hint = did_you_mean(name, known[noun]) if len(seen) <= _MOST_HINTS else ""
                detail = f"There is no {noun} {quote(name)}.{hint}"
                yield Fault("unknown_id", f"/demand/{at}/{noun}", detail)
        if len(seen) > MAX_FAULTS:
            return


def _with_demand(product: Product, due: Mapping[int, list[float]], periods: int) -> Product:
    if not due and product.demand:
        return product
    return replace(
        product,
        demand=tuple(_sum(due.get(t, [])) for t in range(periods)),
        opening_backlog=_sum([product.opening_backlog, *due.get(-1, [])]),
    )


def _sum(quantities: list[float]) -> float:
    """0.1 and 0.2 are 0.3."""
    total = math.fsum(quantities)
    return float(f"{total:.15g}") if quantities[1:] else total


def _conflicts(
    before: Sequence[Product], after: Sequence[Product], due: Mapping[str, Mapping[int, Any]]
) -> Iterator[Fault]:
    for at, (old, new) in enumerate(zip(before, after, strict=True)):
        who, pointer = f"Product {quote(old.id)}", f"/products/{at}/demand"
        if due[old.id] and _largest(old.demand):
            detail = f"{who} has both a demand of its own and order lines. Keep one of them."
            yield Fault("conflicting_fields", pointer, detail)
        elif max(_largest(new.demand), new.opening_backlog) > MAX_NUMBER:
            detail = f"{who}: its order lines add up to more than the limit of {MAX_NUMBER:,g}."
            yield Fault("limit_exceeded", pointer, detail)


def _largest(demand: float | Sequence[float]) -> float:
    return max(demand) if isinstance(demand, Sequence) else demand


def _refuse(found: Iterator[Fault]) -> None:
    if faults := list(found):
        raise InvalidInput(faults)


def _tell_of_backlog(overdue: Sequence[tuple[Product, list[float]]], first: str) -> None:
    for product, lines in overdue[:_MOST_WARNINGS]:
        units, owed = _sum(lines), product.opening_backlog
        fate = f"are added to its opening_backlog of {amount(owed)}" if owed else "are its backlog"
        due = f"{amount(units)} units were due before {first}"
        message = f"Product {product.id}: {due}, and {fate}."
        tell(Notice(code="demand_is_backlog", message=message, product=product.id, amount=units))
    if rest := overdue[_MOST_WARNINGS:]:
        message = f"Lines due before {first} are backlog for {counted(len(rest), 'more product')}."
        tell(Notice(code="demand_is_backlog", message=message))

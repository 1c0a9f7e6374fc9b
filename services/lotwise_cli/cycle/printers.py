"""Orders, the next problem and the differences, for people."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date

import click

from lotwise.checks.inputs.wording import counted, listed
from lotwise.cycle.answers import Differences, LotChange, Orders, PmChange
from lotwise.cycle.wording import amount
from lotwise.data.problem import Problem
from lotwise_cli.tables import Column, room_beside, table
from lotwise_cli.terminal import paragraph, printable

_MOST_ROWS = 40
_NARROWEST = 30
# Any change of PM alters the yield a little, and so the size of every later lot.
_SLIGHT = 0.02


def _shown(value: object) -> str:
    if isinstance(value, date):
        return f"{value:%a} {value}"
    return amount(value) if isinstance(value, int | float) else str(value)


def _table(rows: Sequence[object], **headings: str) -> Iterator[str]:
    """A column for each attribute that the rows have a value for."""
    columns = [
        Column(heading, [_shown(getattr(row, name)) for row in rows], isinstance(first, float))
        for name, heading in headings.items()
        if rows and (first := getattr(rows[0], name)) is not None
    ]
    yield from ["", *table(columns[:2], columns[2:])] if columns else ()


def orders_report(orders: Orders, *, brief: bool = False) -> Iterator[str]:
    made = counted(len(orders.maintenance), "maintenance order")
    made += f" and {counted(len(orders.production), 'production order')}."
    gone = f" Cancelled since the previous plan: {len(orders.cancelled):,}."
    yield from paragraph(made + gone * bool(orders.cancelled))
    if brief:
        return
    when = {"start": "Start", "due": "Due"}
    yield from _table(
        orders.maintenance, period="Period", machine="Machine", level="PM", **when, cost="Cost"
    )
    yield from _table(
        orders.production,
        period="Period",
        machine="Machine",
        product="Product",
        quantity="Quantity",
        time="Time",
        due="Due",
    )
    yield from _table(orders.cancelled, id="Cancelled")


def advance_report(problem: Problem, *, brief: bool) -> Iterator[str]:
    first, last = problem.periods[0].id, problem.periods[-1].id
    text = f"The next problem has {counted(len(problem.periods), 'period')}, {first} to {last}."
    lots = sum(bool(pin.quantity) for pin in problem.pinned_lots)
    if problem.pinned_pm or lots:
        text += (
            f" It pins {counted(len(problem.pinned_pm), 'PM pattern')} and {counted(lots, 'lot')}."
        )
    if problem.pm_budget is not None:
        text += f" Its pm_budget is {amount(problem.pm_budget)}."
    yield from paragraph(text)
    if brief:
        return
    products = problem.products[:_MOST_ROWS]
    yield from _table(products, id="Product", opening_stock="Stock", opening_backlog="Backlog")
    if more := len(problem.products) - len(products):
        yield f"and {more:,} more"
    carried = [machine for machine in problem.machines if machine.wear == "carried"]
    yield from _table(carried, id="Machine", opening_age="Age")
    yield from ["", "To keep it, add -o FILE."]


def differences_report(found: Differences, *, brief: bool = False) -> Iterator[str]:
    """The periods that both plans have come first. What is appended is only counted."""
    new = set(found.appended)

    def compared(rows: Sequence[PmChange | LotChange]) -> list[PmChange | LotChange]:
        return [row for row in rows if row.old or row.period not in new]

    upkeep, lots = compared(found.maintenance), compared(found.lots)
    yield from paragraph(f"Maintenance: {_counts(upkeep)}. Lots: {_counts(lots)}.")
    if new:
        jobs, made = len(found.maintenance) - len(upkeep), len(found.lots) - len(lots)
        text = f"{counted(jobs, 'PM')} and {counted(made, 'lot')}"
        yield from paragraph(f"New: {_span(found.appended)}, with {text}.")
    if found.behind:
        yield from paragraph(f"Over, and not compared: {_span(found.behind)}.")
    old_profit, new_profit = found.profit.old, found.profit.new
    if old_profit is not None and new_profit is not None:
        text = f"Expected profit: from {old_profit:,.2f} to {new_profit:,.2f}"
        same = not (new or found.behind)
        rest = f" ({new_profit - old_profit:+,.2f})" if same else ", each over its own periods"
        yield from paragraph(f"{text}{rest}.")
    if not brief:
        yield from _changes("Machine", upkeep)
        yield from _changes("Product", [row for row in lots if not _is_slight(row)])
        if slight := sum(map(_is_slight, lots)):
            text = f"{counted(slight, 'lot')} resized by under {_SLIGHT:.0%}"
            yield from ["", *paragraph(f"Only in --json and -o: {text}.")]


def _is_slight(row: PmChange | LotChange) -> bool:
    if not (isinstance(row, LotChange) and row.change == "resized" and row.old and row.new):
        return False
    return abs(row.new.quantity - row.old.quantity) < _SLIGHT * row.old.quantity


def _span(periods: Sequence[str]) -> str:
    return f"{periods[0]} to {periods[-1]}" if periods[1:] else periods[0]


def _counts(rows: Sequence[PmChange | LotChange]) -> str:
    counts = Counter(row.change for row in rows)
    return listed([f"{n:,} {change}" for change, n in counts.most_common()] or ["no change"], "and")


def _changes(heading: str, rows: Sequence[PmChange | LotChange]) -> Iterator[str]:
    """Each row reads as a sentence, which wraps so that it stays beside its name."""
    if not rows:
        return
    names = [row.product if isinstance(row, LotChange) else row.machine for row in rows]
    keys = [Column(heading, names), Column("Change", [row.change for row in rows])]
    width = max(room_beside(keys), _NARROWEST)
    sentences = [
        click.wrap_text(printable(row.text.removeprefix(f"{name}: ")[:-1]), width).splitlines()
        for name, row in zip(names, rows, strict=True)
    ]
    yield from ["", *table(keys, [Column("What happens", sentences)])]

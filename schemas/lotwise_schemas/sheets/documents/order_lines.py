"""A sheet of demand with a row for each order line, which has a date or a period."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace

from lotwise.checks.inputs.limits import MAX_ORDER_LINES
from lotwise.checks.inputs.wording import counted, listed, quote
from lotwise_schemas.moments import is_date
from lotwise_schemas.sheets.cells.grid import Cell, Row, Tab
from lotwise_schemas.sheets.cells.ids import Ids
from lotwise_schemas.sheets.cells.numbers import figure_in
from lotwise_schemas.sheets.cells.sheet import Column
from lotwise_schemas.sheets.cells.values import cell_text
from lotwise_schemas.sheets.documents.amounts import VAGUE_AMOUNTS, check_amounts
from lotwise_schemas.sheets.documents.problem_layout import reference
from lotwise_schemas.sheets.tables.matching import Ground
from lotwise_schemas.sheets.tables.reading import Reading
from lotwise_schemas.sheets.tables.table import Record, Table
from lotwise_schemas.sheets.words.asides import TOTAL
from lotwise_schemas.sheets.words.headings import is_of_lines
from lotwise_schemas.sheets.words.names import plain
from lotwise_schemas.sheets.words.units import unit_named

_DATE = Column(
    "date",
    "text",
    aliases=("due", "due_date", "delivery_date"),
    # Beside a day of delivery, these are the day on which the order was taken.
    vague=("date", "datum", "fecha", "data", "order_date", "date_order", "transaction_date"),
    sense="due",
)
_DAY = replace(_DATE, kind="date")
_PERIOD = replace(reference("period"), required=False, aliases=("period_id", "week", "month"))
_QUANTITY = Column(
    "quantity",
    required=True,
    aliases=("demand", "qty"),
    vague=VAGUE_AMOUNTS,
    sense="ordered",
    measure="units",
)
_OF_AN_ERP = (
    Column("open_quantity", sense="open", measure="units", common_words=True),
    Column("delivered", sense="delivered", measure="units", common_words=True),
    Column("status", "text", sense="status", common_words=True),
    Column("uom", "text", aliases=("unit", "einheit"), sense="uom", common_words=True),
)
_NOT_OWED = re.compile(
    r"cancel\w*|void|rejected|draft|quotation( sent)?|quote|sent|closed|completed|delivered|"
    r"shipped|to bill|storn\w+|abgebrochen|angebot\w*|entwurf|abgeschlossen|erledigt|geliefert|"
    r"annul\w+|devis|brouillon|livree?|anulad[oa]|presupuesto|borrador|entregado|preventivo|bozza|"
    r"consegnato|geannuleerd|offerte?|geleverd|anulowan\w|oferta|zrusen\w|nabidka|cotacao|"
    r"entregue|makulerad|avbruten|levererad"
)
_ELSEWHERE = "does not belong among order lines. Give it in products, or a sheet of its own."
_PRICES = {"price": "Prices are taken from products."}


class OrderLines:
    def __init__(self, reading: Reading, tab: Tab, ids: Mapping[str, Ids]) -> None:
        self.reading, self.ids = reading, ids
        columns = (reference("product"), _PERIOD, _DATE, _QUANTITY, *_OF_AN_ERP)
        self.table = table = Table(
            reading,
            tab,
            columns,
            pointer="/demand",
            most_rows=MAX_ORDER_LINES,
            across=ids["period"],
        )
        self._settle_quantity()
        self._when: list[str] = [name for name in ("period", "date") if name in table.at]
        if self._when:
            table.take_by_cells("product", ids["product"])
        self._dated = {name for name in self._when if self._holds_dates(name)}

    def _settle_quantity(self) -> None:
        """What is still to be delivered counts. A column called demand is that already."""
        table = self.table
        if "quantity" in table.at and plain(table.heading(table.at["quantity"])) == "demand":
            table.keep_only([each for each in table.columns if each not in _OF_AN_ERP[:2]])
        elif "open_quantity" in table.at:
            position, match = table.at["open_quantity"], table.matches["open_quantity"]
            for name in table.at.keys() & {"quantity", "open_quantity", "delivered"}:
                table.release(name)
            table.take("quantity", position, match._replace(ground=Ground.SENSE))
            table.keep_only([each for each in table.columns if each not in _OF_AN_ERP[:2]])

    @property
    def are_given(self) -> bool:
        """Rather than a column for each period, or for each product."""
        table = self.table
        is_wide = any(map(self.ids["period"].fits, table.others.values()))
        has_keys = bool(self._when) and "product" in table.at
        return has_keys and ("quantity" in table.at or not is_wide)

    @property
    def need_sorting(self) -> bool:
        """Whether it is more than one value for each product and period."""
        if not self.are_given:
            return False
        table, when = self.table, self._when[0]
        is_of_erp = any(each.name in table.at for each in _OF_AN_ERP[:3])
        is_guessed = any(each.ground is Ground.SENSE for each in table.matches.values())
        if self._dated or self._when[1:] or is_of_erp or is_guessed:
            return True
        keys = Counter((self._text(row, "product"), self._text(row, when)) for row in table.rows)
        counts: Counter[tuple[str, str]] = Counter()
        for (product, period), count in keys.items():
            found = self.ids["product"].fits(product), self.ids["period"].fits(period)
            if all(found):
                counts[found[0][0], found[1][0]] += count
        return max(counts.values(), default=0) > 1

    def _text(self, row: Row, name: str) -> str:
        return cell_text(row.at(self.table.at[name]), self.table.grid)

    def _holds_dates(self, name: str) -> bool:
        """A spreadsheet makes dates of ids such as 2027-01, and those are still ids."""
        texts = {self._text(row, name) for row in self.table.rows} - {""}
        strangers = [text for text in texts if len(self.ids["period"].fits(text)) != 1]
        return any(name == "date" or is_date(text) for text in strangers)

    def read(self) -> list[Record]:
        table = self.table
        table.finish_header(misplaced={"min_stock": _ELSEWHERE}, unused=_PRICES)
        check_amounts(table, "quantity")
        self._fill_from_orders()
        table.rows = [row for row in table.rows if not self._is_a_heading(row)]
        when = {self._when[0]: _may_be_when} if len(self._when) == 1 else {}
        table.drop_asides({"product": self.ids["product"], **when})
        self._leave_out_by_status()
        self._check_one_each()
        self._warn_of_copies()
        apart = (*self._when, "status", "uom")
        table.columns = [each for each in table.columns if each.name not in apart]
        lines: list[Record] = []
        for row, line in table.records(ids_for=lambda name, _: self.ids.get(name)):
            lines.append(_less_delivered(line) | self._due(row, f"/demand/{len(lines)}"))
        if "delivered" in table.at:
            spot = table.spot(table.at["delivered"])
            message = f"{spot}: what is delivered already is taken off each line's quantity."
            self.reading.warn("delivered_lines", message)
        return lines

    def _fill_from_orders(self) -> None:
        """Odoo and ERPNext give an order's own fields only beside its first line."""
        table = self.table
        if not is_of_lines(table.heading(table.at["product"])):
            return
        headed = range(len(table.header.cells))
        own = [n for n in headed if table.heading(n) and not is_of_lines(table.heading(n))]
        first, rows = None, []
        for row in table.rows:
            if any(row.at(position) is not None for position in own):
                first = row
            elif first and row.at(table.at["product"]) is not None:
                cells = [first.at(n) if n in own else row.at(n) for n in headed]
                row = Row(row.number, cells)
            rows.append(row)
        table.rows = rows

    def _is_a_heading(self, row: Row) -> bool:
        """An order may have sections and remarks, which are lines of nothing."""
        at = self.table.at
        if "quantity" not in at or row.at(at["product"]) is not None:
            return False
        cell = row.at(at["quantity"])
        return cell is None or figure_in(cell, self.table.grid) == 0

    def _leave_out_by_status(self) -> None:
        table = self.table
        if "status" not in table.at:
            return
        words = Counter(self._text(row, "status") for row in table.rows)
        if gone := [word for word in words if _NOT_OWED.fullmatch(plain(word))]:
            table.rows = [row for row in table.rows if self._text(row, "status") not in gone]
            lines = counted(sum(words[word] for word in gone), "line")
            message = (
                f"{table.spot(table.at['status'])}: left out {lines} whose status is "
                f"{listed(map(quote, gone[:8]), 'or')}. To count them, start this header with #."
            )
            self.reading.warn("closed_lines", message)

    def _check_one_each(self) -> None:
        """Lines add up only in one unit, and week 14 is one week only within one year."""
        table, at = self.table, self.table.at
        if "uom" in at:
            self._check_alike(
                at["product"], at["uom"], "conflicting_units", "Give all in one unit."
            )
        for position, text in table.others.items() if "period" in at and not self._dated else ():
            if unit_named(text) == "year":
                advice = "Keep the lines of the year that is planned, or give each a date."
                self._check_alike(at["period"], position, "conflicting_fields", advice)

    def _check_alike(self, key: int, column: int, code: str, advice: str) -> None:
        """Rows that have the same `key` must have the same in `column`."""
        grid = self.table.grid
        found: dict[str, dict[str, tuple[str, Row]]] = defaultdict(dict)
        for row in self.table.rows:
            if text := cell_text(row.at(column), grid):
                found[cell_text(row.at(key), grid)].setdefault(plain(text), (text, row))
        for name, kinds in found.items():
            if len(kinds) > 1:
                (one, first), (other, row), *_ = kinds.values()
                detail = (
                    f"{quote(name)} has {quote(other)} here, and {quote(one)} in row "
                    f"{first.number}. {advice}"
                )
                self.reading.refuse(self.table.spot(column, row).fault(code, "/demand", detail))

    def _warn_of_copies(self) -> None:
        """Two orders may be alike, and a row may have been pasted twice."""
        first_at: dict[tuple[Cell, ...], int] = {}
        rows = self.table.filled_rows()
        copies = [r for r in rows if first_at.setdefault(tuple(r.cells), r.number) != r.number]
        if copies:
            more = f", as are {counted(len(copies) - 1, 'more such row')}" if copies[1:] else ""
            message = (
                f"{self.table.spot(0, copies[0])}: this row is the same as row "
                f"{first_at[tuple(copies[0].cells)]} in every cell, and is added to it{more}."
            )
            self.reading.warn("repeated_line", message)

    def _due(self, row: Row, pointer: str) -> Record:
        """Where a line has both, its period counts."""
        table = self.table
        name = next((each for each in self._when if self._text(row, each)), self._when[0])
        is_id = self._text(row, name) in self.ids["period"].positions
        if name in self._dated and not is_id:
            column, ids = _DAY, None
        else:
            column, ids = _PERIOD, self.ids["period"]
        for each in ("period", "date"):
            self.reading.places.mark(f"{pointer}/{each}", table.spot(table.at[name], row))
        at = row.number, table.at[name], f"{pointer}/{column.name}"
        return {column.name: self.reading.value(row.at(at[1]), column, table.grid, at, ids)}


def _may_be_when(text: str) -> bool:
    return not TOTAL.search(text[:100])


def _less_delivered(line: Record) -> Record:
    ordered, delivered = line.get("quantity"), line.pop("delivered", None)
    if isinstance(ordered, int | float) and isinstance(delivered, int | float) and ordered > 0:
        line["quantity"] = max(float(f"{ordered - delivered:.15g}"), 0)
    return line

"""A sheet of demand with a row for each order line, which has a date or a period."""

from collections.abc import Mapping
from dataclasses import replace

from lotwise.checks.inputs.limits import MAX_ORDER_LINES
from lotwise.checks.inputs.wording import counted
from lotwise_schemas.moments import is_date
from lotwise_schemas.sheets.cells.grid import Cell, Row, Tab
from lotwise_schemas.sheets.cells.ids import Ids
from lotwise_schemas.sheets.cells.sheet import Column
from lotwise_schemas.sheets.cells.values import cell_text
from lotwise_schemas.sheets.documents.problem_layout import reference
from lotwise_schemas.sheets.tables.reading import Reading
from lotwise_schemas.sheets.tables.table import Record, Table

_DATE = Column("date", "date", aliases=("due", "due_date", "delivery_date"))
_PERIOD = replace(reference("period"), required=False, aliases=("period_id", "week", "month"))
_QUANTITY = Column("quantity", required=True, aliases=("demand", "qty", "value", "amount"))


class OrderLines:
    def __init__(self, reading: Reading, tab: Tab, ids: Mapping[str, Ids]) -> None:
        self.reading, self.ids = reading, ids
        columns = (reference("product"), _PERIOD, _DATE, _QUANTITY)
        self.table = Table(
            reading,
            tab,
            columns,
            pointer="/demand",
            most_rows=MAX_ORDER_LINES,
            periods=ids["period"],
        )
        self._when = [name for name in ("period", "date") if name in self.table.at]
        self._dated = {name for name in self._when if self._holds_dates(name)}

    @property
    def are_given(self) -> bool:
        return bool(self._when) and "product" in self.table.at

    @property
    def need_sorting(self) -> bool:
        """Whether it is more than one value for each product and period."""
        if not self.are_given:
            return False
        when, rows = self._when[0], list(self.table.filled_rows())
        keys = {(self._text(row, "product"), self._text(row, when)) for row in rows}
        names = {(self._id("product", one), self._id("period", other)) for one, other in keys}
        is_partly_dated = len(self._when) > 1 and any(not text for _, text in keys)
        return when in self._dated or is_partly_dated or len(names) < len(rows)

    def _text(self, row: Row, name: str) -> str:
        return cell_text(row.at(self.table.at[name]), self.table.grid)

    def _id(self, noun: str, text: str) -> str:
        return next(iter(self.ids[noun].fits(text)), text)

    def _holds_dates(self, name: str) -> bool:
        """A spreadsheet makes dates of ids such as 2027-01, and those are still ids."""
        texts = {self._text(row, name) for row in self.table.rows} - {""}
        strangers = [text for text in texts if len(self.ids["period"].fits(text)) != 1]
        return any(name == "date" or is_date(text) for text in strangers)

    def read(self) -> list[Record]:
        table = self.table
        table.finish_header()
        table.columns = [each for each in table.columns if each.name not in self._when]
        lines: list[Record] = []
        for row, line in table.records(ids_for=lambda name, _: self.ids.get(name)):
            lines.append(line | self._due(row, f"/demand/{len(lines)}"))
        self._warn_of_copies()
        return lines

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
        name = next((each for each in self._when if row.at(table.at[each])), self._when[0])
        text = self._text(row, name)
        is_day = name in self._dated and text not in self.ids["period"].positions
        column, ids = (_DATE, None) if is_day else (_PERIOD, self.ids["period"])
        for each in ("period", "date"):
            self.reading.places.mark(f"{pointer}/{each}", table.spot(table.at[name], row))
        at = row.number, table.at[name], f"{pointer}/{column.name}"
        return {column.name: self.reading.value(row.at(at[1]), column, table.grid, at, ids)}

"""Tables as Lotwise writes them, and the columns that it looks for when it reads one."""

from collections.abc import Collection, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, Self

from lotwise_schemas.sheets.words.units import Measure

Kind = Literal[
    "number", "flag", "id", "text", "ids", "numbers", "counts", "json", "any", "date", "dates",
    "weekdays",
]  # fmt: skip
"""`ids`, `dates` and `weekdays` are lists in one cell. `numbers` and `counts` may be."""

Format = Literal["money", "share", "whole"]


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind = "number"
    _: KW_ONLY
    required: bool = False
    aliases: tuple[str, ...] = ()
    """Other headers, taken when no column has the name itself."""
    vague: tuple[str, ...] = ()
    """Headers that often mean something else, taken only when no other will do."""
    sense: str = ""
    """Under which name `words.senses` has what people call it."""
    measure: Measure | None = None
    in_percent: bool = False
    """Its header says so, and 25 is 0.25."""
    common_words: bool = False
    """Planners' own columns share its words, so only a slip of the keys is taken to mean it."""
    within: str = ""
    """The JSON object, such as `shift`, that holds this field, if the row itself does not."""
    default: object = None
    choices: tuple[str, ...] = ()
    ids_from: str = ""
    """The sheet whose first column a workbook offers as a drop-down."""
    format: Format | None = None
    note: str = ""

    @property
    def key(self) -> str:
        """The field's name in JSON."""
        return self.name.removeprefix(f"{self.within}_") if self.within else self.name

    @property
    def pointer(self) -> str:
        return f"/{self.within}/{self.key}" if self.within else f"/{self.key}"

    def get(self, record: dict[str, Any]) -> Any:
        return ((record.get(self.within) or {}) if self.within else record).get(self.key)

    def put(self, record: dict[str, Any], value: object) -> None:
        (record.setdefault(self.within, {}) if self.within else record)[self.key] = value


@dataclass(frozen=True)
class WallChart:
    """What a sheet has more if it is only to be looked at and printed."""

    title: str
    note: str
    dates: Sequence[str | None] = ()
    """A second row of headers."""


@dataclass(frozen=True)
class Sheet:
    """A sheet of a workbook, or a CSV file. `None` in a row is an empty cell."""

    name: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    _: KW_ONLY
    keys: int = 1
    """How many leading columns name a row, and so stay in view."""
    fields: Sequence[Column] = ()
    """In a sheet of fields and values, what each row's value is."""
    only: Literal["workbook", "csv"] | None = None
    rounded: bool = True
    """Whether a workbook may show fewer digits than it holds. Saving as CSV keeps only those."""
    headings: Collection[int] = ()
    """The positions of the rows that stand out."""
    chart: WallChart | None = None

    @classmethod
    def of_fields(cls, name: str, values: Sequence[tuple[Column, Any]]) -> Self:
        """A row for each field, with its value and, if there are notes, its meaning."""
        columns = [Column("field", "text"), Column("value", "any")]
        if any(field.note for field, _ in values):
            columns.append(Column("meaning", "text"))
        rows = [(field.name, value, field.note or None)[: len(columns)] for field, value in values]
        return cls(name, columns, rows, fields=[field for field, _ in values])

    def columns_of(self, row: int) -> Sequence[Column]:
        if self.fields:
            return [self.columns[0], self.fields[row], *self.columns[2:]]
        return self.columns

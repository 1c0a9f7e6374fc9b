"""The sheets and columns of a problem."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from lotwise_schemas.distributions import Distribution
from lotwise_schemas.plans import OwnLotSchema, OwnPatternSchema
from lotwise_schemas.problem import OptionsSchema, ProblemSchema
from lotwise_schemas.record import Part, Table
from lotwise_schemas.sheets.cells.sheet import Column
from lotwise_schemas.sheets.tables.columns import column_for
from lotwise_schemas.sheets.words.units import MEASURES
from lotwise_schemas.tables import PmLevelSchema, RosterSchema

_FIELDS: dict[str, Any] = ProblemSchema().fields
_PARAMETERS = {
    "shape": "For weibull and gamma. Above 1, the hazard rises with age.",
    "scale": "For weibull, where H(age) = (age / scale)^shape, and for gamma.",
    "lambda": "For weibull, in place of the scale: H(age) = lambda · age^shape.",
    "mean": "For exponential: the mean age.",
    "sigma": "For lognormal: the standard deviation of log(age).",
    "median": "For lognormal: the median age.",
}
# What exports call the columns that name things.
_OTHER_NAMES = {
    "product": ("product_id", "item", "sku", "article", "material"),
    "machine": ("machine_id", "resource"),
    "period": ("period_id", "week", "month", "date"),
    "PM level": ("level", "level_id"),
    "roster": ("roster_id",),
}
_LABELS = {
    "time_unit": (
        *("unit of time", "zeiteinheit", "unité de temps", "unidad de tiempo", "unità di tempo"),
        *("tijdseenheid", "jednostka czasu", "časová jednotka", "unidade de tempo", "tidsenhet"),
    ),
}
COMMON_WORDS = {
    *("wear", "opening_age", "max_age", "inspection_interval", "correction_cost"),
    *("correction_time", "crew_time", "min_stock_cost", "roster", "idle", "started"),
    *("pm_change_cost", "lot_change_cost", "rosters", "required_pm", "previous_maintenance"),
    *("previous_lots", "roster_working_time", "roster_cost"),
    *("start", "end", "working_days", "holidays", "stock"),
}
"""Columns and sheets that a planner's own `age`, `crew` or `maintenance` is not a mistake for."""


WINDOW = ("earliest", "latest")
IN_MACHINES = {"rosters": RosterSchema, "pm_levels": PmLevelSchema}
"""The tables that JSON has inside each machine."""
PREVIOUS = {"previous_maintenance": OwnPatternSchema, "previous_lots": OwnLotSchema}
"""The tables of `previous_plan`."""


def reference(noun: str) -> Column:
    """A column that names a product, a machine, a period or a roster."""
    note = f"The id of the {noun}."
    aliases = _OTHER_NAMES[noun]
    # The first column of the rosters is their machine, so there is no list of them to offer.
    sheet = "" if noun == "roster" else f"{noun}s"
    return Column(noun, "id", required=True, aliases=aliases, sense=noun, ids_from=sheet, note=note)


def _columns(schema: Any) -> Iterator[Column]:
    for name, field in schema.fields.items():
        if isinstance(field, Distribution):
            yield from _distribution(name, field)
        elif name == "id":
            aliases = schema.noun, *_OTHER_NAMES[schema.noun]
            yield column_for(name, field, aliases=aliases, sense=f"{schema.noun} id")
        elif name in _OTHER_NAMES:
            yield replace(
                reference(name), note=field.metadata["description"], required=field.required
            )
        elif name in WINDOW:
            yield column_for(name, field, ids_from="periods")
        elif name == "pm_slots":
            yield column_for(name, field, default=0)
        elif not isinstance(field, Table):
            yield column_for(name, field)


def _distribution(name: str, field: Distribution) -> Iterator[Column]:
    choices = tuple(field.schemas)
    header = f"{name}_distribution"
    yield column_for(header, field, kind="text", within=name, aliases=(name,), choices=choices)
    for parameter, note in _PARAMETERS.items():
        header = f"{name}_{parameter}"
        yield Column(header, within=name, measure=MEASURES[header], note=note)


def _table(name: str) -> list[Column]:
    if name in IN_MACHINES:
        columns = [reference("machine"), *_columns(IN_MACHINES[name]())]
    else:
        columns = [*_columns(PREVIOUS[name]() if name in PREVIOUS else _FIELDS[name].inner.schema)]
    return [replace(each, common_words=each.name in COMMON_WORDS) for each in columns]


SETTINGS = [
    *(
        column_for(name, field, common_words=name in COMMON_WORDS, aliases=_LABELS.get(name, ()))
        for name, field in _FIELDS.items()
        if not isinstance(field, Table | Part) and name != "version"
    ),
    *(
        column_for(name, field, within="options", aliases=(f"options_{name}",))
        for name, field in OptionsSchema().fields.items()
    ),
    column_for("version", _FIELDS["version"]),
]
KEYS = {
    "periods": ("id",),
    "products": ("id",),
    "machines": ("id",),
    "pm_levels": ("machine", "id"),
    "rosters": ("machine", "id"),
    "routings": ("product", "machine"),
    "required_pm": (),
    "pinned_pm": ("machine", "period"),
    "pinned_lots": ("product", "machine", "period"),
    "previous_maintenance": ("machine", "period"),
    "previous_lots": ("product", "machine", "period"),
}
"""What tells the rows of each table apart."""
TABLES = {name: _table(name) for name in KEYS}
REQUIRED = ("periods", "products", "machines", "routings")


def series_name(table: str, field: str) -> str:
    """The name of the sheet that has this field's values period by period."""
    return f"roster_{field}" if table == "rosters" else field


PER_PERIOD = {
    series_name(table, column.name): (table, column)
    for table, columns in TABLES.items()
    for column in columns
    if column.kind == "numbers"
}
"""The sheets that a field may have to itself, each with its table and its column there."""
OWNERS = {
    "products": ("product",),
    "machines": ("machine",),
    "routings": ("product", "machine"),
    "rosters": ("machine", "roster"),
}
"""The columns by which such a sheet names a row of the table."""

PROBLEM_SHEETS = ("settings", "options", *TABLES, *PER_PERIOD, "stock")

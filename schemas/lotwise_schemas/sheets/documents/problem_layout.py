"""The sheets and columns of a problem."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from lotwise_schemas.distributions import Distribution
from lotwise_schemas.problem import OptionsSchema, ProblemSchema
from lotwise_schemas.record import Part, Table
from lotwise_schemas.sheets.cells.sheet import Column
from lotwise_schemas.sheets.tables.columns import column_for
from lotwise_schemas.tables import PmLevelSchema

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
}


def reference(noun: str) -> Column:
    """A column that names a product, a machine or a period."""
    note = f"The id of the {noun}."
    aliases = _OTHER_NAMES[noun]
    return Column(noun, "id", required=True, aliases=aliases, ids_from=f"{noun}s", note=note)


def _columns(schema: Any) -> Iterator[Column]:
    for name, field in schema.fields.items():
        if isinstance(field, Distribution):
            yield from _distribution(name, field)
        elif name == "id":
            yield column_for(name, field, aliases=(schema.noun, *_OTHER_NAMES[schema.noun]))
        elif name in _OTHER_NAMES:
            yield replace(reference(name), note=field.metadata["description"])
        elif not isinstance(field, Table):
            yield column_for(name, field)


def _distribution(name: str, field: Distribution) -> Iterator[Column]:
    choices = tuple(field.schemas)
    header = f"{name}_distribution"
    yield column_for(header, field, kind="text", within=name, aliases=(name,), choices=choices)
    for parameter, note in _PARAMETERS.items():
        yield Column(f"{name}_{parameter}", within=name, note=note)


def _table(name: str) -> list[Column]:
    if name == "pm_levels":
        return [reference("machine"), *_columns(PmLevelSchema())]
    return list(_columns(_FIELDS[name].inner.schema))


SETTINGS = [
    *(
        column_for(name, field)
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
    "routings": ("product", "machine"),
    "pinned_pm": ("machine", "period"),
    "pinned_lots": ("product", "machine", "period"),
}
TABLES = {name: _table(name) for name in KEYS}
REQUIRED = ("periods", "products", "machines", "routings")

PER_PERIOD = {
    column.name: (table, column)
    for table, columns in TABLES.items()
    for column in columns
    if column.kind == "numbers"
}
"""The fields that may have a sheet of their own, each with its table and its column there."""
OWNERS = {"products": ("product",), "machines": ("machine",), "routings": ("product", "machine")}
"""The columns by which such a sheet names a row of the table."""

PROBLEM_SHEETS = ("settings", "options", *TABLES, *PER_PERIOD)

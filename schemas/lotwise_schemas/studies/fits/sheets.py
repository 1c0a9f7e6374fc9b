"""A fit's answer as sheets."""

from collections.abc import Mapping
from typing import Any

from lotwise_schemas.sheets import Column, Sheet


def fit_sheets(data: Mapping[str, Any]) -> list[Sheet]:
    columns = [
        Column("distribution", "text"),
        Column("parameter", "text"),
        *map(Column, ("estimate", "low", "high", "log_likelihood", "aic")),
    ]
    rows = [
        (fit["distribution"]["distribution"], name, fit["distribution"][name], *ends, *scores)
        for fit in data["fits"]
        for scores in [(fit["log_likelihood"], fit["aic"])]
        for name, ends in fit["intervals"].items()
    ]
    return [Sheet("fits", columns, rows, keys=2)]


def fit_totals(data: Mapping[str, Any]) -> list[Column]:
    """The answer's fields that go on its summary sheet."""
    return [Column(name, format="whole") for name in ("units", "failures") if name in data]

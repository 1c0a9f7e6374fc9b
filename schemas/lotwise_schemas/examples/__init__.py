"""The built-in problems."""

import json
from importlib.resources import files
from typing import Any

EXAMPLES = {
    "presses": (
        "Three presses for 13 weeks, with wear that carries over, one crew, overtime, a holiday "
        "and an overhaul that is due."
    ),
    "paper-1": (
        "Two products on one press for three months: the paper's first example. It earns 40% less "
        "in simulation than it promises (9,405 against 15,553), because it plans on the expected "
        "running time, and a press that drifts out of control stops for the rest of the month."
    ),
    "paper-2": "Two products for one month, with four PM levels: the paper's second example.",
    "moulding-shop": "Two moulding machines for four weeks, with stock, lot rules and a shutdown.",
}


def example_text(name: str) -> str:
    """The example as a JSON file laid out for editing. Raises `KeyError` if there is none."""
    if name not in EXAMPLES:
        raise KeyError(name)
    return files(__name__).joinpath(f"{name}.json").read_text(encoding="utf-8")


def example(name: str) -> dict[str, Any]:
    """The example as JSON data of the caller's own. Raises `KeyError` if there is none."""
    return dict(json.loads(example_text(name)))

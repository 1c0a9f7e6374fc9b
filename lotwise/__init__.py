"""Plan preventive maintenance, production lots and sales together.

The names in `__all__` are the public interface. Submodules are not, and may change.
"""

from lotwise.data.distributions import Exponential, Gamma, Lognormal, Weibull
from lotwise.data.problem import (
    Machine,
    Options,
    Period,
    PinnedLot,
    PinnedPm,
    PmLevel,
    Problem,
    Product,
    RequiredPm,
    Roster,
    Routing,
)
from lotwise.data.result import Breakdown, Lot, Maintenance, Notice, Progress, Result, Sale
from lotwise.solving import solve

__all__ = [
    "Breakdown",
    "Exponential",
    "Gamma",
    "Lognormal",
    "Lot",
    "Machine",
    "Maintenance",
    "Notice",
    "Options",
    "Period",
    "PinnedLot",
    "PinnedPm",
    "PmLevel",
    "Problem",
    "Product",
    "Progress",
    "RequiredPm",
    "Result",
    "Roster",
    "Routing",
    "Sale",
    "Weibull",
    "solve",
]

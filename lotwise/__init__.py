"""Plan preventive maintenance, production lots and sales together.

The names in `__all__` are the public interface. Submodules are not, and may change.
"""

from lotwise.distributions import Exponential, Gamma, Lognormal, Weibull
from lotwise.problem import (
    Machine,
    Options,
    Period,
    PinnedLot,
    PinnedPm,
    PmLevel,
    Problem,
    Product,
    Routing,
)
from lotwise.result import Breakdown, Lot, Maintenance, Notice, Progress, Result, Sale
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
    "Result",
    "Routing",
    "Sale",
    "Weibull",
    "solve",
]

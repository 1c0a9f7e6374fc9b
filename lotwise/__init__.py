"""Plan preventive maintenance, production lots and sales together.

The names in `__all__` are the public interface. Submodules are not, and may change.
"""

from lotwise.data.distributions import Exponential, Gamma, Lognormal, Weibull
from lotwise.data.own_plan import OwnLot, OwnPattern, OwnPlan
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
from lotwise.fitting import Fit, Fits, LogEntry, Observation, fit
from lotwise.solving import solve
from lotwise.studies.answers import (
    Comparison,
    FixedInterval,
    ProfitBin,
    SimulatedMaintenance,
    SimulatedProfit,
    Simulation,
    Strategy,
    Sweep,
    SweepPoint,
)
from lotwise.studying import compare, evaluate, simulate, sweep

__all__ = [
    "Breakdown",
    "Comparison",
    "Exponential",
    "Fit",
    "Fits",
    "FixedInterval",
    "Gamma",
    "LogEntry",
    "Lognormal",
    "Lot",
    "Machine",
    "Maintenance",
    "Notice",
    "Observation",
    "Options",
    "OwnLot",
    "OwnPattern",
    "OwnPlan",
    "Period",
    "PinnedLot",
    "PinnedPm",
    "PmLevel",
    "Problem",
    "Product",
    "ProfitBin",
    "Progress",
    "RequiredPm",
    "Result",
    "Roster",
    "Routing",
    "Sale",
    "SimulatedMaintenance",
    "SimulatedProfit",
    "Simulation",
    "Strategy",
    "Sweep",
    "SweepPoint",
    "Weibull",
    "compare",
    "evaluate",
    "fit",
    "simulate",
    "solve",
    "sweep",
]

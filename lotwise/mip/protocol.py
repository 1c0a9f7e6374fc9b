"""What the engine and its solver process say to each other."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from lotwise.data.arrays import Floats
from lotwise.mip.linear import Program

Style = Literal["branch", "quick", "thorough"]
"""`branch`: plain branching, for few setups. `quick`: cuts too. `thorough`: heuristics too."""


@dataclass(frozen=True)
class Request:
    program: Program
    style: Style = "thorough"
    seconds: float = 0.0
    cutoff: float = np.inf  # only solutions that cost less are wanted
    tolerance: float = 0.0  # by how much the best solution's cost may exceed the bound
    seed: int = 0


@dataclass(frozen=True)
class Solution:
    """No solution costs less than `bound`. It is inf if there is none at all."""

    finished: bool = False
    bound: float = -np.inf
    cost: float = np.inf
    values: Floats | None = None
    error: str | None = None

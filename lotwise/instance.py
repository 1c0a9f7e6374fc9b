"""What is computed once for a problem, and read by every chunk."""

from dataclasses import dataclass

from lotwise.catalogue import Catalogue
from lotwise.claims import Claims
from lotwise.plant import Plant
from lotwise.problem import Options


@dataclass(frozen=True)
class Instance:
    options: Options
    plant: Plant
    claims: Claims
    catalogue: Catalogue

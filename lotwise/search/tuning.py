"""What the reducer learns about a plant as it goes: which work pays, and in what size."""

import os
from dataclasses import dataclass, field
from typing import get_args

import numpy as np

from lotwise.search.messages import Neighbourhood, Outcome, Shape

K = lambda n, d: float(os.environ.get(n, d))

_SHAPES: tuple[Shape, ...] = get_args(Shape)
_MEMORY = 0.85


@dataclass
class Record:
    """How one shape of neighbourhood has done lately."""

    size: float = K("SZ", 100.0)
    gain: float = 0.0
    seconds: float = 0.0


@dataclass
class Tuning:
    records: list[Record] = field(default_factory=lambda: [Record() for _ in _SHAPES])
    stalled: int = 0  # neighbourhoods in a row that gained nothing
    proof_credit: float = 0.0  # seconds that boxes may have before improvement goes on
    dived_after: int = -1  # rounds of the guide at the last dive
    diagnoses: int = 0

    def draw(self, random: np.random.Generator) -> Neighbourhood:
        """Favour the shapes that gain most per second, but keep trying all."""
        rates = np.array([r.gain / r.seconds if r.seconds else np.inf for r in self.records])
        odds = (
            np.isinf(rates) * 1.0 if np.isinf(rates).any() else rates + 0.15 * rates.max() + 1e-300
        )
        index = random.choice(len(odds), p=odds / odds.sum())
        return Neighbourhood(_SHAPES[index], self.records[index].size)

    def learn(self, task: Neighbourhood, outcome: Outcome, gain: float) -> None:
        record = self.records[_SHAPES.index(task.shape)]
        record.gain = _MEMORY * record.gain + gain
        record.seconds = _MEMORY * record.seconds + outcome.seconds
        if not outcome.finished:
            record.size = max(8.0, 0.7 * record.size)
        elif outcome.seconds > K("TS", 1.0):
            record.size = max(8.0, 0.9 * record.size)
        elif outcome.plan is None or outcome.seconds < K("TS", 1.0) / 2:
            record.size = min(5000.0, 1.15 * record.size)
        self.stalled = 0 if outcome.plan else self.stalled + 1
        self.proof_credit += outcome.seconds * min(3.0, (self.stalled / 10) ** 2)

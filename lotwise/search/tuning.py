"""What the reducer learns about a plant as it goes: which work pays, and in what size."""

from dataclasses import dataclass, field
from typing import get_args

import numpy as np

from lotwise.search.messages import Dive, Neighbourhood, Outcome, Shape

_SHAPES: tuple[Shape, ...] = get_args(Shape)
# Steps of the golden ratio cover the plant evenly, and keep workers out of each other's way.
_STRIDE = (5**0.5 - 1) / 2
_MEMORY = 0.85
_EXPLORATION = 0.15
_SIZES = (6.0, 5000.0)


@dataclass
class Record:
    """How one shape of neighbourhood has done lately."""

    size: float = 40.0
    gain: float = 0.0
    seconds: float = 0.0
    runs: float = 0.0
    place: float = 0.0


@dataclass
class Tuning:
    records: list[Record] = field(default_factory=lambda: [Record() for _ in _SHAPES])
    stalled: int = 0  # neighbourhoods in a row that gained nothing
    improving_seconds: float = 0.0
    proof_credit: float = 0.0  # seconds that nodes may have before improvement goes on
    dived_after: int = -1  # rounds of the root bound at the last dive
    best_rounded: float = -np.inf  # the scores of the dives of each kind
    best_negotiated: float = -np.inf
    diagnoses: int = 0
    lot_rules_tried: bool = False

    @property
    def patience(self) -> float:
        """The seconds for one neighbourhood. Small ones pay first; later only larger ones do."""
        return min(30.0, 1.0 + 0.02 * self.improving_seconds)

    @property
    def rounding_leads(self) -> bool:
        return self.best_rounded > self.best_negotiated > -np.inf

    def draw(
        self, random: np.random.Generator, least_gain: float, negotiating: bool = False
    ) -> Neighbourhood:
        """Give most time to the shapes that gain most per second, but keep trying all."""
        records = self.records if negotiating else self.records[:-2]
        gain, seconds, runs = np.array([[r.gain, r.seconds, r.runs] for r in records]).T
        odds = 1.0 * (runs == 0)
        if runs.all():
            rate = gain / seconds
            odds = (rate / (rate.max() or 1.0) + _EXPLORATION) * runs / seconds
        index = random.choice(len(odds), p=odds / odds.sum())
        record = self.records[index]
        record.place = (record.place + _STRIDE) % 1 if record.runs else random.random()
        return Neighbourhood(
            _SHAPES[index],
            record.place,
            record.size,
            self.patience,
            least_gain,
            self.rounding_leads,
        )

    def learn(self, task: Neighbourhood, outcome: Outcome, gain: float) -> None:
        record = self.records[_SHAPES.index(task.shape)]
        record.gain = _MEMORY * record.gain + gain
        record.seconds = _MEMORY * record.seconds + max(outcome.seconds, 1e-3)
        record.runs = _MEMORY * record.runs + 1
        # From the task's size, or the verdicts of many workers on one size would compound.
        record.size = float(np.clip(task.size * _growth(task, outcome), *_SIZES))
        self.stalled = 0 if outcome.plan else self.stalled + 1
        self.improving_seconds += outcome.seconds
        self.proof_credit += outcome.seconds * min(3.0, (self.stalled / 10) ** 2)

    def learn_from_dive(self, dive: Dive, outcome: Outcome) -> None:
        score = outcome.plan.score if outcome.plan and not dive.hasty else -np.inf
        if dive.negotiated:
            self.best_negotiated = max(self.best_negotiated, score)
        else:
            self.best_rounded = max(self.best_rounded, score)
        if dive.negotiated and self.rounding_leads:
            self.dived_after = 0  # The sharpest multipliers are worth a rounded dive too.
        # What was gained on an earlier dive's plan says nothing about the next one's.
        for record in self.records:
            record.gain = 0.0


def _growth(task: Neighbourhood, outcome: Outcome) -> float:
    """Aim for parts that are searched to their end in a fraction of their time."""
    if task.shape == "negotiation":
        return 1.0  # it draws its own size, and its time grows only in step with that
    if not outcome.finished:
        return 0.7
    if task.shape == "dive" or outcome.seconds < task.seconds / 6:
        return 1.2
    if outcome.seconds > task.seconds / 2:
        return 0.92
    return 1.0 if outcome.plan else 1.1

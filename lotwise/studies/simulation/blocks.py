"""A simulation's runs in blocks, and its blocks in batches that a worker takes one at a time."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from operator import add

from lotwise.data.problem import Problem
from lotwise.runtime.deadline import Deadline
from lotwise.studies.simulation.play import Play, Tally, runs_per_block

_MOST_BATCHES = 32


@dataclass(frozen=True)
class Batch:
    tally: Tally | None = None
    blocks: int = 0  # played so far
    done: bool = False


class Blocks:
    """Sums are always taken in the same order, so a seed gives the same digits on any driver."""

    def __init__(self, problem: Problem, runs: int, seed: int) -> None:
        self._runs, self._seed, self._size = runs, seed, runs_per_block(problem)
        self._count = -(-runs // self._size)
        self.batches = min(self._count, _MOST_BATCHES)

    def advance(self, play: Play, number: int, batch: Batch, turn: Deadline) -> Batch:
        own = range(number, self._count, self.batches)
        for block in own[batch.blocks :]:
            runs = min(self._size, self._runs - block * self._size)
            tally = play.block(self._seed, block, runs, turn.stop)
            if tally is None:
                break
            tally = batch.tally + tally if batch.tally else tally
            batch = Batch(tally, batch.blocks + 1, done=block == own[-1])
            if turn():
                break
        return batch


def total(batches: Iterable[Batch]) -> Tally | None:
    tallies = [batch.tally for batch in batches if batch.tally]
    return reduce(add, tallies) if tallies else None

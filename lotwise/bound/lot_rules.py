"""The most that one product can earn under its lot rules, by dynamic programming over its supply.

Supplies lie in the buckets of a grid. A bucket's value holds for every supply in it, once that is
counted at about what a unit costs (the *tilt*). So the result is a true bound on any grid, and a
bucket's width is wrong only by what units cost above or below the tilt.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from lotwise.data.arrays import Floats, Ints, leaders, sliding_max
from lotwise.formulation.supply import Rewards

_MOST_STEPS = 10  # multiples that are told apart; a larger lot may have any size
_CHORD = 1.8  # the ratio of its ends


@dataclass(frozen=True)
class Choice:
    """A lot, under each of its cell's columns. Units are conforming ones."""

    period: int
    rent: Floats  # paid whether the lot is made or not
    setup_cost: Floats  # inf where the lot does not fit
    unit_cost: Floats
    least: Floats
    most: Floats
    step: Floats | None = None
    forced: bool = False
    refund: float = 0.0  # for a unit that is scrapped after all; at most its period's tilt


class _Span(NamedTuple):
    """Moves up by `first` to `last` buckets, each of which earns no more than a line."""

    first: int
    last: int
    start: float  # what the first earns
    slope: float


class _Moves(NamedTuple):
    idle: float
    shift: Ints  # of lots of one size each, which end this many buckets up or one more
    gain: Floats
    column: Ints
    spans: list[_Span]


class ProductBound:
    """`choices` come in order of period. `tilt` is by period, and at least 0."""

    def __init__(self, rewards: Rewards, choices: list[Choice], tilt: Floats, points: int) -> None:
        self._rewards, self._points, self._tilt = rewards, points, tilt
        self._width = (rewards.enough or 1.0) / (points - 1)
        self._index = np.arange(2.0 * points + 2)
        self._count = len(choices)
        self._stages = sorted(enumerate(choices + self._losses()), key=lambda each: each[1].period)
        self._solved: list[tuple[_Moves, Floats]] = []
        self.bound = self._solve()

    def columns(self) -> Ints:
        """By choice, the column of the solution that reaches the bound."""
        taken, bucket = np.zeros(len(self._stages), dtype=np.int64), 0
        for (index, choice), (moves, ahead) in zip(self._stages, self._solved[::-1], strict=True):
            taken[index], shift = self._best_move(choice, moves, ahead[bucket:])
            bucket = min(bucket + shift, self._points - 1)
        return taken[: self._count]

    def _losses(self) -> list[Choice]:
        rewards, none = self._rewards, np.zeros(1)
        periods = np.flatnonzero(rewards.may_lose & (rewards.demand > 0)).tolist()
        return [
            Choice(t, none, none, rewards.gain[t : t + 1], none, rewards.demand[t : t + 1])
            for t in periods
        ]

    def _solve(self) -> float:
        """Backwards. `value` is that of each bucket's lowest supply."""
        points, earned = self._points, self._earned()
        value, period = np.zeros(points), len(earned)
        for _, choice in reversed(self._stages):
            value = value + earned[choice.period : period].sum(axis=0)
            period = choice.period
            tilt = self._tilt[period] * self._width * self._index
            ahead = np.concatenate([value, np.full(points + 2, value[-1])]) - tilt
            moves = self._moves(choice)
            self._solved.append((moves, ahead))
            made = self._if_made(moves, self._with_scrapping(choice, ahead))
            value = np.maximum(made, ahead[:points] + moves.idle) + tilt[:points]
        return float(value[0] + earned[:period, 0].sum() + self._rewards.constant)

    def _with_scrapping(self, choice: Choice, ahead: Floats) -> Floats:
        """The values if units may first be scrapped, which reaches the next bucket for nothing."""
        if not choice.refund:
            return ahead
        loss = (self._tilt[choice.period] - choice.refund) * self._width * self._index
        lower = np.maximum.accumulate(ahead + loss) - loss
        return np.asarray(np.maximum(ahead, np.concatenate([ahead[:1], lower[:-1]])))

    def _earned(self) -> Floats:
        """By period and bucket, the reward and the change of tilt. Highest at an end or a kink."""
        rewards, width = self._rewards, self._width
        turn = np.diff(self._tilt, append=0.0)
        ends = rewards.at(width * self._index[: self._points + 1])
        earned = np.maximum(ends[:, :-1], ends[:, 1:] + (turn * width)[:, None])
        for kink in rewards.levels.clip(0):
            bucket, inside = np.divmod(kink[:, 0], width)
            at = np.arange(len(turn)), bucket.astype(np.int64).clip(max=self._points - 1)
            earned[at] = np.maximum(earned[at], rewards.at(kink)[:, 0] + turn * inside)
        return earned

    def _moves(self, choice: Choice) -> _Moves:
        tilt, top = self._tilt[choice.period], self._width * self._points
        least, fixed = choice.least, choice.rent + choice.setup_cost
        units = np.zeros((0, len(fixed)))
        if choice.step is not None:
            count = (np.minimum(choice.most, least + top) - least) / choice.step + 1e-6
            units = least + choice.step * np.arange(min(int(count.max()) + 1, _MOST_STEPS))[:, None]
            least = least + choice.step * len(units)
        gain = tilt * np.minimum(units, top) - fixed - choice.unit_cost * units
        gain += choice.refund * (units - top).clip(0)
        gain = np.where(units <= choice.most * (1 + 1e-6), gain, -np.inf).ravel()
        shift = (np.minimum(units, top).ravel() / self._width).astype(np.int64)
        best = leaders(shift, -gain)
        best = best[gain[best] > -np.inf]
        idle = -np.inf if choice.forced else -float(choice.rent.min())
        return _Moves(idle, shift[best], gain[best], best % len(fixed), self._spans(choice, least))

    def _spans(self, choice: Choice, least: Floats) -> list[_Span]:
        """The best column's gain is convex in the lot's size, so chords lie above it."""
        fits = (least <= choice.most * (1 + 1e-6)) & (choice.setup_cost < np.inf)
        if not fits.any():
            return []
        width, top = self._width, self._width * self._points
        # Units beyond the top of the grid would only cost.
        low = min(float(least[fits].min()), top)
        high = max(low, min(float(choice.most[fits].max()), top))
        ends = np.array([low, high])
        if fits.sum() > 1 and high > low:
            inner = max(low, high / _CHORD**5) * _CHORD ** np.arange(1, 5)
            ends = np.concatenate([[low], inner[inner < high], [high]])
        margin = self._tilt[choice.period] - choice.unit_cost[fits]
        beyond = (choice.unit_cost - choice.refund) * (least - top).clip(0)
        fixed = choice.rent + choice.setup_cost + beyond
        gains = (ends[:, None] * margin - fixed[fits]).max(axis=1)
        spans = []
        for (start, gain), (end, later) in pairwise(
            zip(ends.tolist(), gains.tolist(), strict=True)
        ):
            slope = (later - gain) / (end - start) * width if end > start else 0.0
            first, last = int(start / width), int(end / width) + 1
            spans.append(
                _Span(first, last, gain + slope * (first - start / width) + abs(slope), slope)
            )
        return spans

    def _if_made(self, moves: _Moves, ahead: Floats) -> Floats:
        points = self._points
        best = np.full(points, -np.inf)
        if len(moves.shift):
            reached = sliding_window_view(np.maximum(ahead[:-1], ahead[1:]), points)[moves.shift]
            reached += moves.gain[:, None]
            np.maximum(best, reached.max(axis=0), out=best)
        for first, last, start, slope in moves.spans:
            line = slope * self._index[: points + last - first]
            reach = sliding_max(ahead[first : points + last] + line, last - first + 1)
            np.maximum(best, reach - line[:points] + start, out=best)
        return best

    def _best_move(self, choice: Choice, moves: _Moves, ahead: Floats) -> tuple[int, int]:
        """Its column, and by how many buckets it moves."""
        options = [(ahead[0] + moves.idle, int(choice.rent.argmin()), 0)]
        for extra in (0, 1) if len(moves.shift) else ():
            gain = ahead[moves.shift + extra] + moves.gain
            best = gain.argmax()
            options.append((gain[best], int(moves.column[best]), int(moves.shift[best]) + extra))
        for first, last, start, slope in moves.spans:
            gain = ahead[first : last + 1] + slope * self._index[: last + 1 - first]
            shift = first + int(gain.argmax())
            cost = choice.rent + choice.setup_cost + choice.unit_cost * shift * self._width
            options.append((gain.max() + start, int(cost.argmin()), shift))
        return max(options)[1:]

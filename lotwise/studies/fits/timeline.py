"""Machines' virtual ages along a log.

Only PM sets an age back, so a watch falls into *runs*, each from its start or a PM to the next PM
or its end. The age at which a run opens is linear in that of the run before, and so one bidiagonal
system gives them all.
"""

import numpy as np
from scipy.linalg import lapack

from lotwise.data.arrays import Floats, Ints, total
from lotwise.data.distributions import Distribution
from lotwise.studies.fits.words import BREAKDOWN, SHIFT, START
from lotwise.wear.hazard import cumulative_hazard


class Timeline:
    """Rows in order of `machine` and `time`, which counts from the start of the machine's watch."""

    def __init__(
        self, machine: Ints, time: Floats, code: Ints, start_ages: Floats, spans: Floats
    ) -> None:
        self.machine, self.time, self.code = machine, time, code
        self._start_ages, self.spans = start_ages, spans
        machines = np.arange(len(spans))
        heads = np.searchsorted(machine, machines)
        machine, time = np.insert(machine, heads, machines), np.insert(time, heads, 0.0)
        code = np.insert(code, heads, START)
        opens = (code == START) | (code >= 0)
        self.run_machine, self.run_level, self.run_time = machine[opens], code[opens], time[opens]
        self._is_pm = self.run_level >= 0
        self.last_runs = np.flatnonzero(np.append(~self._is_pm[1:], True))
        closing = np.append(self.run_time[1:], 0.0)
        closing[self.last_runs] = spans
        self.run_length = closing - self.run_time
        run = np.cumsum(opens) - 1
        # For each kind of event that occurs: the run of each, and how far into it.
        self.events = {
            kind: (run[rows], time[rows] - self.run_time[run[rows]])
            for kind in (BREAKDOWN, SHIFT)
            if (rows := code == kind).any()
        }
        gaps = np.diff(time)
        self.resolution = float(gaps[gaps > 0].min(initial=spans.max()))

    def of(self, machine: int) -> "Timeline":
        rows = slice(*np.searchsorted(self.machine, [machine, machine + 1]))
        alone = self.machine[rows] - machine
        ages, spans = self._start_ages[[machine]], self.spans[[machine]]
        return Timeline(alone, self.time[rows], self.code[rows], ages, spans)

    def count(self, kind: int) -> int:
        return len(self.events[kind][0]) if kind in self.events else 0

    def telling_levels(self) -> Ints:
        """The levels that had some age to take away, with work or an event after them."""
        follows = self.run_time < self.spans[self.run_machine]
        for runs, _ in self.events.values():
            follows[runs] = True
        has_age = self.run_time + self._start_ages[self.run_machine] > 0
        return np.unique(self.run_level[self._is_pm & follows & has_age])

    def run_effects(self, effects: Floats) -> Floats:
        """The effect that opens each run, from those of each level, or each machine and level."""
        by_run, pm = np.ones(len(self.run_level)), self._is_pm
        rows = (self.run_machine[pm],) if effects.ndim == 2 else ()
        by_run[pm] = effects[(*rows, self.run_level[pm])]
        return by_run

    def opening_ages(self, effects: Floats) -> Floats:
        """The age at which each run opens."""
        kept = 1 - self.run_effects(effects)
        added = kept * np.append(0.0, self.run_length[:-1])
        added[~self._is_pm] = self._start_ages
        return _solve(kept, added, "N")

    def slopes(self, effects: Floats, opening: Floats, by_opening: Floats) -> Floats:
        """A function's slope by each level's effect, from its slopes by the opening ages."""
        carried = _solve(1 - self.run_effects(effects), by_opening, "T")
        before = np.append(0.0, (opening + self.run_length)[:-1])
        return -total(self.run_level[self._is_pm], (carried * before)[self._is_pm], len(effects))

    def expected(self, distribution: Distribution, opening: Floats) -> Floats:
        """The mean number of events in each run."""
        closing = cumulative_hazard(distribution, opening + self.run_length)
        return closing - cumulative_hazard(distribution, opening)


def _solve(kept: Floats, right: Floats, transpose: str) -> Floats:
    """x[k] − kept[k] · x[k − 1] = right[k], or the transposed system."""
    bands = np.ones((2, len(kept)), order="F")
    bands[1, :-1] = -kept[1:]
    solution, _ = lapack.dtbtrs(bands, right, uplo="L", trans=transpose, diag="U")
    return np.asarray(solution)

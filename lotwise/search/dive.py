"""A good plan from the fractional one: fix the clearest choices, let the rest adjust, repeat."""

from dataclasses import replace

import numpy as np

from lotwise.bound.smoothing import Relaxed, SmoothedBound
from lotwise.data.arrays import Flags, Floats, highest, total
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.paths import NO_PATHS
from lotwise.formulation.plan import Plan, better
from lotwise.runtime.deadline import Deadline
from lotwise.search.construction import follow, rounded_columns
from lotwise.search.messages import Dive, RootRelaxation
from lotwise.search.negotiation import may_negotiate, negotiated_plan
from lotwise.search.root_bound import SOFTNESS
from lotwise.search.rounding import admitted
from lotwise.search.sizing import LP_SIZE, size_lots

DIVE_AFTER = (2, 4, 7)  # rounds
_ITERATIONS = 40
_SIZING_SOFTNESS = 0.1
_MOST_SOFTNESS = 0.08
_MORE_STEPS = 8
_LEAST_SOFTNESS = 0.03


def dive_after(instance: Instance, rounds: int, *, rounding_leads: bool) -> Dive:
    """Where lots are large, negotiating them usually does better, so it goes first and last."""
    _, second, last = DIVE_AFTER
    sites, hasty = instance.plant.products.demand.size, rounds < second
    affordable = sites <= (LP_SIZE / 10 if hasty else LP_SIZE)
    rounded = rounding_leads or second <= rounds < last
    return Dive(hasty, may_negotiate(instance) and affordable and not rounded)


def dive(
    instance: Instance, root: RootRelaxation, how: Dive, deadline: Deadline, seed: int
) -> Plan | None:
    softness = min(max(_LEAST_SOFTNESS, SOFTNESS[max(root.rounds - 1, 0)] / 2), _MOST_SOFTNESS)
    # Leave time for the LP, which is worth more than the last steps.
    diver = _Diver(instance, softness, deadline.within(0.6 * deadline.seconds_left), seed)
    steps = 1 if how.hasty else 8 if instance.plant.carried_machines else 4
    relaxed = diver.fix_patterns(root.relaxed, steps)
    if relaxed is None:
        return None
    if how.negotiated:
        price, sites = relaxed.multipliers.time, instance.plant.products.demand.size
        passes = 2 if how.hasty else int(np.clip(3000 / sites, 7, 16))
        return negotiated_plan(instance, relaxed.columns, price, passes, deadline, seed)
    relaxed, made = diver.fix_setups(relaxed, steps=3 if how.hasty else 10)
    large = instance.plant.products.demand.size > LP_SIZE / 2
    relaxed = diver.size_lots(relaxed, made) if large else relaxed
    rough = follow(instance, relaxed.columns, relaxed.quantity * made)
    # The LP takes longer than all else, and gains less than the next dive will.
    if large and root.rounds < DIVE_AFTER[-1] and rough and rough.feasible:
        return rough
    return better(rough, size_lots(instance, relaxed.columns, made, relaxed.quantity, deadline))


class _Diver:
    def __init__(self, instance: Instance, softness: float, deadline: Deadline, seed: int) -> None:
        self._instance, self._softness, self._deadline = instance, softness, deadline
        self._lots, self._random = instance.plant.lots, np.random.default_rng(seed)

    def fix_patterns(self, relaxed: Relaxed, steps: int) -> Relaxed | None:
        """Cells are fixed to the best path, so there always is one. None if it breaks a rule."""
        if steps > 1 and len(relaxed.paths):
            # The newest pricing has brought other paths.
            relaxed = self._adjust(relaxed, self._lots.most > 0, self._lots.forced, _ITERATIONS)
        for steps_left in range(steps, 1, -1):
            cell = relaxed.columns.cell
            undecided = np.bincount(cell) > 1
            if not undecided.any() or self._deadline():
                break
            favoured = relaxed.columns.pattern == relaxed.favourite[cell]
            clarity = total(cell, relaxed.weight * favoured, len(undecided))
            clarity += 0.1 * self._random.random(len(clarity))
            fixed = clarity >= np.quantile(clarity[undecided], 1 - 1 / steps_left)
            start = relaxed.within(favoured | ~np.isin(cell, cell[favoured & fixed[cell]]))
            relaxed = self._adjust(start, self._lots.most > 0, self._lots.forced, _ITERATIONS)
        columns = rounded_columns(self._instance, relaxed, self._deadline)
        if columns is None:
            return None
        multipliers = replace(relaxed.multipliers, limit=0 * relaxed.multipliers.limit)
        time, weight = multipliers.time, np.ones(len(columns))
        return replace(
            relaxed,
            multipliers=multipliers,
            columns=columns,
            paths=NO_PATHS,
            time_multiplier=time,
            weight=weight,
        )

    def fix_setups(self, relaxed: Relaxed, steps: int) -> tuple[Relaxed, Flags]:
        """Setups are only ever fixed as made. Those that compete then fade by themselves."""
        made, columns = self._lots.forced, relaxed.columns
        # Where a product runs on several machines at once, each takes steps of its own.
        many = len(made) > 2 * self._instance.plant.products.demand.size
        extra = np.full(_MORE_STEPS * steps * many, 0.2)
        for step, threshold in enumerate([*np.linspace(0.6, 0.2, steps), *extra]):
            if self._deadline():
                break
            allowed = made | (self._lots.least_time <= self._spare(columns, made)[self._lots.cell])
            relaxed = self._adjust(relaxed, allowed, made, _ITERATIONS * (1 if step else 2))
            clear = (relaxed.setup > 0.95) & ~made
            share = np.where(made | clear, 0.0, relaxed.setup)
            clear |= self._stands_out(
                share * (1 + 0.1 * self._random.random(len(share))), threshold
            )
            if threshold == 0.2 and not clear.any():
                break
            made = self._admit(relaxed, made, clear)
        return relaxed, self._admit(relaxed, made, relaxed.setup > 0.3)

    def size_lots(self, relaxed: Relaxed, made: Flags) -> Relaxed:
        """Near the LP's quantities for these lots, in a fraction of its time."""
        smoothed = SmoothedBound(self._instance, relaxed, _SIZING_SOFTNESS, made, made)
        return smoothed.minimise(_ITERATIONS, self._deadline, closely=True)

    def _admit(self, relaxed: Relaxed, made: Flags, wanted: Flags) -> Flags:
        spare = self._spare(relaxed.columns, made)
        return made | admitted(self._instance, wanted & ~made, relaxed.setup, spare)

    def _spare(self, columns: Columns, made: Flags) -> Floats:
        """By cell, the time that is left with these lots at their least."""
        taken = total(self._lots.cell, self._lots.least_time * made, len(columns))
        return columns.available_time - taken

    def _adjust(self, relaxed: Relaxed, allowed: Flags, made: Flags, iterations: int) -> Relaxed:
        allowed = allowed & (self._lots.most > 0)
        smoothed = SmoothedBound(self._instance, relaxed, self._softness, allowed, made)
        return smoothed.minimise(iterations, self._deadline)

    def _stands_out(self, share: Floats, threshold: float) -> Flags:
        """The likeliest lot of each period in which its product is likelier than nearby."""
        plant, lots = self._instance.plant, self._lots
        site = total(lots.site, share, plant.products.demand.size).reshape(-1, plant.periods)
        padded = np.pad(site, ((0, 0), (3, 3)))
        nearby = np.lib.stride_tricks.sliding_window_view(padded, 7, axis=1).max(axis=2)
        wanted = ((site >= nearby) & (site > threshold)).ravel()[lots.site]
        wanted &= share == highest(lots.site, share, site.size)[lots.site]
        # Lots that each fill much of a machine must not all be sent to the same one.
        large = wanted & plant.fills_machine
        first = share == highest(lots.cell[large], share[large], plant.cells)[lots.cell]
        return np.asarray(wanted & (~large | first))

"""A good plan from the fractional one: fix the clearest choices, let the rest adjust, repeat."""

from dataclasses import replace

import numpy as np

from lotwise.bound.smoothing import Relaxed, SmoothedBound
from lotwise.data.arrays import Flags, Floats, Ints, highest, leaders, total
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.paths import NO_PATHS
from lotwise.formulation.plan import Plan, better
from lotwise.formulation.scope import whole_plant
from lotwise.mip.planning import best_plan
from lotwise.runtime.deadline import Deadline
from lotwise.search.construction import keep_up, rounded_columns
from lotwise.search.messages import RootRelaxation
from lotwise.search.root_bound import SOFTNESS
from lotwise.search.rounding import admitted, cut_to_fit, round_to_multiples

_ITERATIONS = 40
_LEAST_SOFTNESS = 0.03
_LP_SIZE = 20_000  # products × periods


def dive(
    instance: Instance, root: RootRelaxation, deadline: Deadline, seed: int, *, hasty: bool = False
) -> Plan | None:
    softness = max(_LEAST_SOFTNESS, SOFTNESS[max(root.rounds - 1, 0)] / 2)
    # Leave time for the LP, which is worth more than the last steps.
    diver = _Diver(instance, softness, deadline.within(0.6 * deadline.seconds_left), seed)
    steps = 1 if hasty else 8 if instance.plant.carried_machines else 4
    relaxed = diver.fix_patterns(root.relaxed, steps)
    if relaxed is None:
        return None
    relaxed, made = diver.fix_setups(relaxed, steps=3 if hasty else 10)
    rough = cut_to_fit(instance, relaxed.columns, relaxed.quantity * made)
    return better(rough, _size_lots(instance, relaxed, made, deadline))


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
        for step, threshold in enumerate(np.linspace(0.6, 0.2, steps)):
            if self._deadline():
                break
            allowed = made | (self._lots.least_time <= self._spare(columns, made)[self._lots.cell])
            relaxed = self._adjust(relaxed, allowed, made, _ITERATIONS * (1 if step else 2))
            share = np.where(made | (relaxed.setup > 0.95), 0.0, relaxed.setup)
            share *= 1 + 0.1 * self._random.random(len(share))
            clear = (relaxed.setup > 0.95) | ((share > threshold) & self._stands_out(share))
            made = self._admit(relaxed, made, clear)
            if np.where(made, 0.0, relaxed.setup).max() < 0.05:
                break
        return relaxed, self._admit(relaxed, made, relaxed.setup > 0.3)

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

    def _stands_out(self, share: Floats) -> Flags:
        """The lots whose share is their product's highest within a few periods."""
        plant, lots = self._instance.plant, self._lots
        place = lots.product * plant.periods + lots.period
        top = highest(place, share, plant.products.demand.size).reshape(-1, plant.periods)
        padded = np.pad(top, ((0, 0), (3, 3)))
        nearby = np.lib.stride_tricks.sliding_window_view(padded, 7, axis=1).max(axis=2)
        return np.asarray(share >= nearby.ravel()[place])


def _size_lots(
    instance: Instance, relaxed: Relaxed, made: Flags, deadline: Deadline
) -> Plan | None:
    """The best quantities by LP. Lots with a multiple are rounded, and the others sized again."""
    stepped, columns = instance.plant.lots.stepped & made, relaxed.columns
    plan = _by_lp(instance.without_multiples(), columns, made, relaxed.quantity, deadline)
    if plan is None or not stepped.any():
        return plan
    quantity = round_to_multiples(instance, plan)
    resized = _by_lp(
        instance.with_pins(stepped, quantity), columns, quantity > 0, quantity, deadline
    )
    return resized or cut_to_fit(instance, plan.columns, quantity)


def _by_lp(
    instance: Instance, columns: Columns, made: Flags, wanted: Floats, deadline: Deadline
) -> Plan | None:
    """On a large plant, some products at a time, while the others keep about what is `wanted`."""
    scope = replace(whole_plant(instance, columns), allowed=made, forced=made, elastic=True)
    blocks = -(-instance.plant.products.demand.size // _LP_SIZE)
    if blocks == 1:
        return best_plan(instance, scope, None, deadline).plan
    plan, product = keep_up(instance, columns, wanted * made), instance.plant.lots.product
    for block in np.array_split(_by_busiest_machine(instance, wanted), blocks):
        if plan is None or deadline():
            break
        own = np.isin(np.arange(len(scope.products)), block)
        others = np.where(own[product], 0.0, plan.quantity)
        part = replace(scope, products=own, others=others)
        plan = best_plan(instance, part, plan, deadline).plan or plan
    return plan


def _by_busiest_machine(instance: Instance, quantity: Floats) -> Ints:
    """The products, with those that share their main machine side by side."""
    plant, lots = instance.plant, instance.plant.lots
    main, machine = leaders(lots.product, -quantity), np.zeros(len(plant.usual_demand))
    machine[lots.product[main]] = lots.cell[main] // plant.periods
    return np.argsort(machine, kind="stable")

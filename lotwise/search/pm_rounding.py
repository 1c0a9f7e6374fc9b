"""From the patterns that would be best to ones that keep the limits, `max_age` and the pins."""

from dataclasses import replace

import numpy as np

from lotwise.data.arrays import Flags, Floats, Ints
from lotwise.formulation.ageing import too_old
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.limits import CREW, SPEND
from lotwise.formulation.pinned import has_time_for, possible_columns
from lotwise.formulation.plan import keeps_pm_rules, load, most_load
from lotwise.mip.linear import Builder
from lotwise.mip.protocol import Request
from lotwise.mip.solver import solve
from lotwise.mip.upkeep import Upkeep
from lotwise.runtime.deadline import Deadline
from lotwise.search.paths import best_path
from lotwise.search.valuation import Valuation

_LABELS = 16
# By how much PM counts dearer in each pass over the machines, while the budget is broken.
_MARKUPS = (0.0, 0.1, 0.3, 1.0, 3.0, 30.0)
_MIP_SECONDS = 5.0


def thriftiest(instance: Instance, columns: Columns) -> Columns:
    """Each cell's column with the least PM spend."""
    use = instance.catalogue.patterns.use[columns.pattern]
    order = np.lexsort((columns.cost, use[:, CREW], use[:, SPEND], columns.cell))
    return columns.take(order[np.unique(columns.cell, return_index=True)[1]])


def round_patterns(
    instance: Instance,
    wanted: Ints,
    valuation: Valuation,
    others: Columns | None = None,
    deadline: Deadline | None = None,
) -> Columns | None:
    """The true columns of the wanted patterns, or of ones near them that keep the rules.

    `others` are for renewed cells to fall back on, the better first. With a deadline, a MIP gets
    what rules of thumb cannot mend.
    """
    columns = instance.trace(wanted)
    if _is_sound(instance, columns):
        return columns
    possible = possible_columns(instance)
    thrifty = thriftiest(instance, possible)
    short = _is_short(instance, columns) & ~instance.plant.carried
    columns = instance.trace(np.where(short, thrifty.pattern, wanted), columns)
    for markup in _MARKUPS:
        columns = _replan_machines(instance, columns, possible, valuation, markup)
        if _is_sound(instance, columns):
            return columns
        spare = thrifty if others is None else Columns.concatenate([others, thrifty])
        columns = _trade_down(instance, columns, spare)
        if _is_sound(instance, columns) or not instance.plant.carried_machines:
            break
    if deadline and not _is_sound(instance, columns):
        columns = _nearest_by_mip(instance, columns, possible, deadline.within(_MIP_SECONDS))
    return columns if _is_sound(instance, columns) else None


def with_best_paths(instance: Instance, pattern: Ints, valuation: Valuation) -> Ints:
    """Each carried machine on its best path for these rosters, as if it had the crew to itself."""
    pattern = pattern.copy()
    if instance.plant.carried_machines:
        possible = possible_columns(instance)
        for machine in instance.plant.carried_machines:
            path = _path_near(instance, machine, pattern, possible, valuation, 0.0, None)
            if path is not None:
                pattern[path.cell] = path.pattern
    return pattern


def _is_sound(instance: Instance, columns: Columns) -> bool:
    return keeps_pm_rules(instance, columns) and not _is_short(instance, columns).any()


def _is_short(instance: Instance, columns: Columns) -> Flags:
    return ~has_time_for(instance, columns, instance.plant.lots.forced_quantity)


def _replan_machines(
    instance: Instance, columns: Columns, possible: Columns, valuation: Valuation, markup: float
) -> Columns:
    """In turn, each carried machine that has a part in a broken rule works around the others."""
    plant, limits = instance.plant, instance.limits
    for machine in plant.carried_machines:
        own = columns.take(plant.cells_of(machine))
        used, own_use = instance.used(columns), instance.used(own)
        is_its = np.array([row.cells[0] in own.cell for row in limits.rows], dtype=bool)
        broken = instance.beyond_limits(used) & np.where(limits.most < 0, is_its, own_use > 0)
        if not (
            broken.any() or (too_old(instance.catalogue, own) | _is_short(instance, own)).any()
        ):
            continue
        over_budget = limits.of_rule("pm_budget")
        taken = np.where(over_budget, 0.0, used - own_use)
        dearer = markup * bool((broken & over_budget).any())
        # Where the others leave it no way, it goes first, and they make room in the next pass.
        for others_use in (taken, None):
            path = _path_near(
                instance, machine, columns.pattern, possible, valuation, dearer, others_use
            )
            if path is not None:
                pattern = columns.pattern.copy()
                pattern[path.cell] = path.pattern
                columns = instance.trace(pattern, columns)
                break
    return columns


def _path_near(
    instance: Instance,
    machine: int,
    pattern: Ints,
    possible: Columns,
    valuation: Valuation,
    markup: float,
    taken: Floats | None,
) -> Columns | None:
    """A valuation is too rough to choose rosters by, so they change only if they must."""
    plant, table = instance.plant, instance.catalogue.patterns
    own = possible.take(possible.cell // plant.periods == machine)
    stake = 1e3 * (1 + markup) * (float(np.abs(valuation(own)).max(initial=0.0)) or 1.0)
    needed = load(instance, plant.lots.forced_quantity)

    def value(columns: Columns) -> Floats:
        other_roster = table.roster[columns.pattern] != table.roster[pattern[columns.cell]]
        too_short = most_load(instance, columns) < needed[columns.cell]
        faults = other_roster + plant.periods * too_short
        return np.asarray(
            valuation(columns) - markup * table.use[columns.pattern, SPEND] - stake * faults
        )

    return best_path(instance, own, value, taken, _LABELS)


def _trade_down(instance: Instance, columns: Columns, spare: Columns) -> Columns:
    """Give renewed cells each spare column that helps a broken limit and breaks none further."""
    limits, use = instance.limits, instance.catalogue.patterns.use
    pattern, excess = columns.pattern.copy(), instance.used(columns) - limits.most
    spare = spare.take(~instance.plant.carried[spare.cell] & ~_is_short(instance, spare))
    for cell, other in zip(spare.cell.tolist(), spare.pattern.tolist(), strict=True):
        limit, measure = limits.covering(cell)
        after = excess[limit] + use[other, measure] - use[pattern[cell], measure]
        change = after.clip(0) - excess[limit].clip(0)
        if (change <= 0).all() and change.any():
            pattern[cell], excess[limit] = other, after
    return instance.trace(pattern, columns)


def _nearest_by_mip(
    instance: Instance, columns: Columns, possible: Columns, deadline: Deadline
) -> Columns:
    """With about as few cells changed as the rules allow."""
    changed, builder = ~possible.among(columns), Builder()
    lost_time = 1 - possible.available_time / (instance.plant.working_time.max() or 1.0)
    upkeep = Upkeep(builder, instance, replace(possible, cost=changed * (1 + lost_time)))
    values = solve(Request(builder.finish(), tolerance=0.5 + 0.02 * len(columns)), deadline).values
    return columns if values is None else instance.trace(upkeep.columns_in(values).pattern, columns)

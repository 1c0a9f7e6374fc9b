"""Construction heuristics: plans for when time runs out before the first dive."""

import numpy as np

from lotwise.bound.smoothing import Relaxed
from lotwise.data.arrays import Floats, Ints, from_here_on, rank, total
from lotwise.formulation.columns import Columns, sampled_columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.pinned import possible_columns
from lotwise.formulation.plan import Plan, appraise, load, output
from lotwise.runtime.deadline import Deadline
from lotwise.search.pm_rounding import round_patterns, thriftiest, with_best_paths
from lotwise.search.rounding import cut_to_fit
from lotwise.search.valuation import valuation_for

_PATTERNS_TRIED = 200
_NEARBY = 16  # periods
_NEARLY = 0.04  # of a usual demand


def barest_plan(instance: Instance, deadline: Deadline | None = None) -> Plan | None:
    """Only the pinned lots, and as little PM as the rules allow."""
    pattern, quantity = (
        thriftiest(instance, possible_columns(instance)).pattern,
        instance.plant.lots.forced_quantity,
    )
    columns = round_patterns(
        instance, pattern, valuation_for(instance.plant, quantity), None, deadline
    )
    return None if columns is None else appraise(instance, columns, quantity)


def construct(instance: Instance) -> Plan | None:
    """Each product on one machine, in lots at even intervals."""
    plant, claims, lots = instance.plant, instance.claims, instance.plant.lots
    routing = _balanced_routings(instance)[claims.product]
    cycle = (claims.reach_ahead[claims.product] // 2).clip(1)
    # Products take turns, so that their lots do not all fall in the same periods.
    period = (claims.period - (claims.period + claims.product) % cycle).clip(0)
    lot, routed = routing * plant.periods + period, routing >= 0
    routed[claims.loans.claim] = False
    needed = total(lot[routed], claims.amount[routed], len(lots.cell))
    return keep_up(instance, _patterns_for(instance, needed), needed)


def rough_plan(instance: Instance, relaxed: Relaxed) -> Plan | None:
    """The patterns and the likelier setups of a fractional plan."""
    columns = rounded_columns(instance, relaxed)
    return keep_up(instance, columns, relaxed.quantity * (relaxed.setup > 0.25))


def rounded_columns(
    instance: Instance, relaxed: Relaxed, deadline: Deadline | None = None
) -> Columns | None:
    valuation = valuation_for(instance.plant, relaxed.quantity, relaxed.multipliers.time)
    others = relaxed.columns.take(np.argsort(-relaxed.weight))
    return round_patterns(instance, relaxed.favourite, valuation, others, deadline)


def keep_up(instance: Instance, columns: Columns | None, weight: Floats) -> Plan | None:
    """Lots of some weight make what is claimed up to their product's next lot, as time allows."""
    if columns is None:
        return None
    return _catching_up(instance, columns, weight, _due_before_next_lot(instance, weight))


def follow(instance: Instance, columns: Columns, wanted: Floats) -> Plan | None:
    """Lots near those wanted, which meet to the unit the claims that those nearly meet."""
    due, needed = output(instance, columns, wanted)[0], _needed_to_date(instance)
    every, so_far = np.arange(len(due)), np.zeros(len(due))
    for period in range(instance.plant.periods):
        so_far += due[:, period]
        off = needed[:, max(0, period - _NEARBY) : period + _NEARBY] - so_far[:, None]
        off = off[every, np.abs(off).argmin(axis=1)]
        so_far += off * (np.abs(off) < _NEARLY * instance.plant.usual_demand)
        due[:, period] = so_far
    return _catching_up(instance, columns, wanted, due)


def _catching_up(instance: Instance, columns: Columns, weight: Floats, due: Floats) -> Plan | None:
    """Lots make what is `due` to date. What a cell has no time for comes later."""
    plant, lots = instance.plant, instance.plant.lots
    good = lots.good(slice(None), columns.share[lots.cell]).clip(0.1)
    made = np.zeros(len(plant.usual_demand))
    spare = columns.available_time - total(lots.cell, lots.setup_time * (weight > 0), plant.cells)
    quantity = np.zeros(len(weight))
    for period in range(plant.periods):
        lot = period + plant.periods * np.flatnonzero(weight[period :: plant.periods] > 0)
        product, cell = lots.product[lot], lots.cell[lot]
        part = weight[lot] / total(product, weight[lot], len(made))[product]
        wanted = part * (due[product, period] - made[product]).clip(0) / good[lot]
        wanted = np.clip(wanted, lots.least[lot] * (wanted > 0), lots.most[lot])
        time = total(cell, wanted / lots.rate[lot], plant.cells)[cell]
        quantity[lot] = wanted * (spare[cell] / np.where(time > 0, time, 1.0)).clip(0, 1)
        made += total(product, quantity[lot] * good[lot], len(made))
    return cut_to_fit(instance, columns, lots.on_multiple(quantity, np.ceil))


def _due_before_next_lot(instance: Instance, weight: Floats) -> Floats:
    """By product and period: all claims up to the eve of the product's next lot."""
    has_lot = np.zeros(instance.plant.products.demand.shape, dtype=bool)
    has_lot.flat[instance.plant.lots.site[weight > 0]] = True
    is_eve = np.pad(has_lot[:, 1:], ((0, 0), (0, 1)), constant_values=True)
    return from_here_on(np.minimum, np.where(is_eve, _needed_to_date(instance), np.inf))


def _needed_to_date(instance: Instance) -> Floats:
    """By product and period, the units that all claims so far need from lots."""
    claims, due = instance.claims, np.zeros(instance.plant.products.demand.shape)
    claimed, supplied = claims.amount.copy(), claims.supplies.amount.copy()
    claimed[claims.loans.claim] = supplied[claims.loans.supply] = 0
    np.add.at(due, (claims.product, claims.period), claimed)
    np.add.at(due, (claims.supplies.product, claims.supplies.period), -supplied)
    return np.maximum.accumulate(due.cumsum(axis=1), axis=1)


def _balanced_routings(instance: Instance) -> Ints:
    """By product, the routing that leaves its machine least loaded; −1 if it has none."""
    plant, lots = instance.plant, instance.plant.lots
    product, machine = lots.product[:: plant.periods], lots.cell[:: plant.periods] // plant.periods
    span = plant.working_time.reshape(-1, plant.periods).mean(axis=1)
    usable = np.flatnonzero(span[machine] > 0)
    share = plant.usual_demand[product] / lots.rate[:: plant.periods]
    share[usable] /= span[machine[usable]]
    by_product = usable[np.argsort(product[usable], kind="stable")]
    groups = np.split(by_product, np.flatnonzero(np.diff(product[by_product])) + 1)
    chosen, loaded = np.full(len(plant.usual_demand), -1), np.zeros(len(span))
    for routings in sorted(filter(len, groups), key=len):
        best = routings[np.argmin(loaded[machine[routings]] + share[routings])]
        chosen[product[best]] = best
        loaded[machine[best]] += share[best]
    return chosen


def _patterns_for(instance: Instance, quantity: Floats) -> Columns | None:
    """Weigh each pattern's cost against the units that it spoils and those it has no time for."""
    plant, lots = instance.plant, instance.plant.lots
    columns = sampled_columns(instance.catalogue, _PATTERNS_TRIED)
    valuation, work = valuation_for(plant, quantity), load(instance, quantity)[columns.cell]
    gain = plant.products.sale_gain[lots.product, lots.period] - plant.surplus_cost
    at_stake = total(lots.cell, quantity * gain.clip(0), plant.cells)[columns.cell]
    unmade = (1 - columns.available_time / np.where(work > 0, work, 1.0)).clip(0)
    place = rank(columns.cell, at_stake * unmade - valuation(columns))
    wanted = with_best_paths(instance, columns.pattern[place == 0], valuation)
    others = columns.take(place < 10).take(np.argsort(place[place < 10], kind="stable"))
    return round_patterns(instance, wanted, valuation, others)

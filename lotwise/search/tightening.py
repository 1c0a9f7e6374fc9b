"""The whole plant's bound, lowered round by round.

A round smooths the prices and then prices all patterns. The next smoothing need not wait for that,
as patterns that come a round late do about as well. So two workers can take a half each.
"""

import time
from dataclasses import replace

from lotwise.bound.descent import better_prices, candidates_of, price_scope, renewed, start_from
from lotwise.bound.prices import opening_prices
from lotwise.deadline import Deadline
from lotwise.instance import Instance
from lotwise.scope import Scope, whole_plant
from lotwise.search.messages import Guide, Outcome
from lotwise.search.sketch import rough_plan
from lotwise.sources import full_menu

# Soft rounds move far in few steps; sharp ones make the bound tight.
SOFTNESS = (1.0, 0.5, 0.3, 0.15, 0.08, 0.05, 0.03, 0.02, 0.01, 0.01, 0.005)


def first_rounds(instance: Instance, deadline: Deadline, *, seconds: float, rounds: int) -> Outcome:
    """A first guide and bound, improved for about these seconds or this many rounds."""
    scope, end = _scope(instance), time.monotonic() + seconds
    start = start_from(instance, scope, opening_prices(instance), SOFTNESS[0], deadline)
    if start is None:
        return Outcome()
    guide = Guide(0, start.relaxed, 0, candidates_of(scope, start.priced))
    bound = start.priced.bound
    while guide.rounds < rounds and time.monotonic() < end and not deadline():
        guide = smooth(instance, guide, deadline)
        priced = price(instance, guide, deadline)
        guide, bound = priced.guide or guide, min(bound, priced.bound)
    return Outcome(plan=rough_plan(instance, guide.relaxed), guide=guide, bound=bound)


def smooth(instance: Instance, guide: Guide, deadline: Deadline) -> Guide:
    softness = SOFTNESS[guide.rounds]
    relaxed = better_prices(instance, _scope(instance), guide.relaxed, softness, deadline)
    return replace(guide, rounds=guide.rounds + 1, relaxed=relaxed)


def price(instance: Instance, guide: Guide, deadline: Deadline) -> Outcome:
    """The bound at the guide's prices."""
    scope, softness = _scope(instance), SOFTNESS[guide.rounds - 1]
    priced = price_scope(instance, scope, guide.relaxed.prices, softness, deadline)
    if priced is None:
        return Outcome(finished=False)
    candidates = candidates_of(scope, priced)
    guide = Guide(guide.rounds, renewed(guide.relaxed, candidates), guide.rounds, candidates)
    return Outcome(guide=guide, bound=priced.bound)


def combined(one: Guide, other: Guide) -> Guide:
    """The newer prices of two guides, with the newer candidates."""
    smoothed = max(one, other, key=lambda guide: guide.rounds)
    priced = max(one, other, key=lambda guide: guide.priced_after)
    relaxed = renewed(smoothed.relaxed, priced.candidates)
    return Guide(smoothed.rounds, relaxed, priced.priced_after, priced.candidates)


def _scope(instance: Instance) -> Scope:
    return whole_plant(instance, full_menu(instance.catalogue))

"""The whole plant's bound, lowered round by round."""

import time

import numpy as np

from lotwise.arrays import rank
from lotwise.bound.descent import Round, descend, start_from
from lotwise.bound.prices import opening_prices
from lotwise.deadline import Deadline
from lotwise.instance import Instance
from lotwise.scope import Scope, whole_plant
from lotwise.search.messages import Guide, Outcome
from lotwise.search.sketch import rough_plan
from lotwise.sources import full_menu

# Soft rounds move far in few steps; sharp ones make the bound tight.
SOFTNESS = (1.0, 0.5, 0.3, 0.15, 0.08, 0.05, 0.03, 0.02, 0.01, 0.01, 0.005)
_CANDIDATES = 10


def tighten(
    instance: Instance, guide: Guide | None, deadline: Deadline, *, seconds: float, rounds: int
) -> Outcome:
    """Go on from the guide for about these seconds, up to this many rounds in all.

    A rough plan comes with it, so that even a short time limit has one.
    """
    scope, bound = whole_plant(instance, full_menu(instance.catalogue)), np.inf
    end = time.monotonic() + seconds
    while guide is None or guide.rounds < rounds:
        if guide is None:
            done, last = 0, start_from(instance, scope, opening_prices(instance), 1.0, deadline)
        else:
            done = guide.rounds + 1
            last = descend(instance, scope, guide.relaxed, SOFTNESS[guide.rounds], deadline)
        if last is None:
            break
        guide, bound = _guide(scope, last, done), min(bound, last.priced.bound)
        if time.monotonic() > end:
            break
    plan = rough_plan(instance, guide.relaxed) if guide else None
    return Outcome(plan=plan, guide=guide, bound=bound)


def _guide(scope: Scope, last: Round, rounds: int) -> Guide:
    promising = scope.menu.take(rank(scope.menu.cell, last.priced.regret) < _CANDIDATES)
    return Guide(rounds, last.relaxed, promising)

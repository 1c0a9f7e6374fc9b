"""The root's two bounds, without a search."""

import pytest

from lotwise.formulation.plant import Plant
from lotwise.runtime.deadline import Deadline
from lotwise.search.messages import LotRules
from lotwise.search.root_bound import first_rounds, with_lot_rules
from tests.engine.solving import never, prepared_for


def both_bounds(problem, *, rounds, enough=0.0):
    """By cell, and by product. Every product takes part, whether its lots are large or not."""
    instance, deadline = prepared_for(problem).instance, Deadline.after(120, never)
    first = first_rounds(instance, deadline, seconds=120, rounds=rounds)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Plant, "has_large_lots", property(lambda plant: plant.usual_demand > 0))
        return first.bound, with_lot_rules(instance, first.root, LotRules(120, enough), deadline)

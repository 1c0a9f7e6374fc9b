"""The decisions of a plan. A result is a plan too: what else it holds is skipped."""

from collections.abc import Mapping
from typing import Any

from marshmallow import EXCLUDE

from lotwise.checks.inputs import plans
from lotwise_schemas.described import About, Described
from lotwise_schemas.faults import InvalidInput


class _Decisions(Described):
    class Meta:
        unknown = EXCLUDE


class OwnPatternSchema(_Decisions):
    form = plans.OWN_PATTERN

    machine = About("The id of the machine.")
    period = About("The id of the period.")
    levels = About("The id of a PM level for each slot. Empty is no PM on a carried machine.")
    idle = About("Whether the machine is left off.")
    roster = About("The id of the roster worked. Needed where more than one is on offer.")


class OwnLotSchema(_Decisions):
    form = plans.OWN_LOT

    product = About("The id of the product.")
    machine = About("The id of the machine.")
    period = About("The id of the period.")
    quantity = About("Units to make.")


class OwnPlanSchema(_Decisions):
    """Your own plan, or a whole result."""

    form = plans.OWN_PLAN

    maintenance = About(
        "A row for each machine and period, except where the problem leaves no choice.",
        OwnPatternSchema,
    )
    lots = About("Every lot that is made.", OwnLotSchema)


class PreviousPlanSchema(_Decisions):
    form = plans.PREVIOUS_PLAN

    maintenance = About("A row for each machine and period that it covers.", OwnPatternSchema)
    lots = About("The lots that it made.", OwnLotSchema)

    def read(self, data: Any, subject: str) -> Any:
        # Unknown fields are skipped, so any object would pass for a plan that covers nothing.
        if isinstance(data, Mapping) and data and not data.keys() & self.fields.keys():
            detail = f"{subject} has neither maintenance nor lots. Give a plan, or a whole result."
            raise InvalidInput.because("missing_field", detail)
        return super().read(data, subject)

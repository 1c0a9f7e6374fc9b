"""What a fit is asked."""

from lotwise.studies.fits.study import Family, FitStudy
from lotwise_schemas.fields import Choice
from lotwise_schemas.studies.fits.history import History
from lotwise_schemas.studies.requests import Request


class FitRequestSchema(Request):
    model = FitStudy

    history = History()
    distribution = Choice("Fit only this one. By default, all four.", Family)

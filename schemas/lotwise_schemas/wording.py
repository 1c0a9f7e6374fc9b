"""Users' values in a fault's detail, worded as the engine's own checks word them."""

from lotwise.checks.inputs.wording import counted, did_you_mean, encodable, listed, quote, show

__all__ = ["counted", "did_you_mean", "encodable", "listed", "quote", "show"]

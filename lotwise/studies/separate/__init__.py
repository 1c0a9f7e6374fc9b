"""Separate plans: the PM that would be chosen first, with no thought of the lots."""

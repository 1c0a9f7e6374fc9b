"""Playing a finished plan against drawn shifts and breakdowns.

It uses nothing of `lotwise.wear`, so that each is a check on the other.
"""

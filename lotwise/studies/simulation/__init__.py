"""Playing a finished plan against drawn shifts and breakdowns.

Of `lotwise.wear` it uses only the cumulative hazards, so that each is a check on the other.
"""

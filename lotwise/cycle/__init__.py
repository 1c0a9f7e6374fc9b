"""The weekly cycle: dates, orders, next week's problem, and what changed between two plans."""

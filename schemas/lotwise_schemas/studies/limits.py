"""The most that a study takes on. A sweep's and a simulation's limits are the engine's."""

# Each is a solve.
MAX_SOLVED_PATTERNS = 4_096
# A job's result is one value in Redis, and a pattern takes some 400 bytes of it.
MAX_SERVED_PATTERNS = 65_536
MAX_HISTORY_ROWS = 1_000_000
MAX_COUNT = 10**9

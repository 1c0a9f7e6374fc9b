"""The largest problem that Lotwise takes. Past any of these, it is refused and the limit named."""

# A result repeats each id in hundreds of rows.
MAX_TEXT_LENGTH = 1_000

MAX_PRODUCTS = 5_000
MAX_PERIODS = 400
MAX_MACHINES = 200
MAX_PRODUCT_PERIODS = 500_000
MAX_ROUTING_PERIODS = 500_000

MAX_SLOTS = 64
MAX_ROSTERS = 16
MAX_ENUMERATED_PLANS = 1_000_000

# Of renewed machines: one in one period, and all over their different working times.
MAX_PATTERNS = 1_048_576
MAX_TOTAL_PATTERNS = 16_777_216

# Of carried machines, whose choices are priced at many ages: one in one period, and all in all.
MAX_CHOICES = 4_096
MAX_TOTAL_CHOICES = 2_000_000
MAX_INSPECTIONS = 1_000
MAX_TOTAL_INSPECTIONS = 50_000_000

MAX_HOLIDAYS = 2_000
MAX_ORDER_LINES = 500_000

MAX_REQUIRED_PM = 10_000
# A machine's path must remember which of the rows that are open it has served.
MAX_OVERLAPPING_PM = 16

MAX_TIME_LIMIT = 86_400
MAX_SEED = 2**63 - 1

# The engine multiplies and divides several inputs at a time, and the answers must stay finite.
MAX_NUMBER = 1e30
MIN_DIVISOR = 1e-30

# Nobody reads more, and an input of nothing but faults must not cost more than a good one.
MAX_FAULTS = 1_000

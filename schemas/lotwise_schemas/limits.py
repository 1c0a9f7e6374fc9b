"""The most that Lotwise takes in. Past any of these, input is refused and the limit named."""

MAX_BYTES = 32 * 2**20
MAX_UNPACKED_BYTES = 256 * 2**20
MAX_FILES = 10_000
# In the sheets that are read. The largest result has about half as many.
MAX_CELLS = 20_000_000
MAX_NESTING = 32
# Within MAX_BYTES, empty lists alone could take a gigabyte once parsed.
MAX_CONTAINERS = 2_000_000
MAX_METADATA_BYTES = 16 * 2**10
# A result repeats each id in hundreds of rows.
MAX_TEXT_LENGTH = 1_000

MAX_PRODUCTS = 5_000
MAX_PERIODS = 400
MAX_MACHINES = 200
MAX_PRODUCT_PERIODS = 500_000
MAX_ROUTING_PERIODS = 500_000

MAX_SLOTS = 64
MAX_PATTERNS = 1_048_576
MAX_TOTAL_PATTERNS = 16_777_216
MAX_ENUMERATED_PLANS = 1_000_000

MAX_TIME_LIMIT = 86_400
MAX_SEED = 2**63 - 1

# The engine multiplies and divides several inputs at a time, and the answers must stay finite.
MAX_NUMBER = 1e30
MIN_DIVISOR = 1e-30

# Nobody reads more, and a file of nothing but faults must not cost more than a good one.
MAX_FAULTS = 1_000

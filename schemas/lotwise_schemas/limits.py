"""The most that Lotwise reads. Past any of these, input is refused and the limit named.

The limits on a problem itself are the engine's.
"""

from lotwise_schemas.faults import TooLarge

MAX_BYTES = 32 * 2**20
MAX_UNPACKED_BYTES = 256 * 2**20
# For what holds a plan, packed or not: a result, or a problem with its previous plan.
MAX_PLAN_BYTES = 2**30
MAX_FILES = 10_000
# In the sheets that are read. The largest result has about half as many.
MAX_CELLS = 20_000_000
MAX_NESTING = 32
# Within MAX_BYTES, empty lists alone could take a gigabyte once parsed.
MAX_CONTAINERS = 2_000_000
MAX_METADATA_BYTES = 16 * 2**10


def check_size(size: int, limit: int, subject: str) -> None:
    if size > limit:
        detail = f"{subject} larger than the limit of {limit // 2**20:,} MiB."
        raise TooLarge.because("too_large", detail)

"""Where the tests' problems and their known answers are."""

import json
from pathlib import Path

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "data" / "cases"
BENCH = ROOT / "tests" / "data" / "bench"
WEAR = ROOT / "tests" / "data" / "wear"
# Other people's data, which the project may not hold. Tests that need it skip without it.
PUBLIC = ROOT.parent / "shared" / "public"


def read(path):
    return json.loads(path.read_text(encoding="utf-8"))


EXPECTED = read(CASES / "expected.json")

"""Each method's run on each problem, made once and kept, as several tables may show it."""

import pickle
from functools import partial

from benchmarks import methods
from benchmarks.problems import ROOT, Entry, asked
from benchmarks.processes import Run, measure
from lotwise.studies.separate.settings import takes_from_integrated

SEPARATE = ("maintenance_first", "production_first", "fixed_interval")
METHODS = ("search", "mip", *SEPARATE)

_KEPT = ROOT / ".bench"
_made: dict[tuple[str, str], Run] = {}


def run_of(entry: Entry, method: str) -> Run:
    key, path = (entry.name, method), _KEPT / f"{entry.name}.{method}.pickle"
    if key not in _made and method in asked.reuse and path.exists():
        _made[key] = pickle.loads(path.read_bytes())
    if key not in _made:
        _made[key] = _measured(entry, method)
        if not asked.is_trial:
            _KEPT.mkdir(exist_ok=True)
            path.write_bytes(pickle.dumps(_made[key]))
    return _made[key]


def _measured(entry: Entry, method: str) -> Run:
    if method == "search":
        return measure(methods.search, entry.problem)
    if method == "mip":
        return methods.both_mips(entry.problem)
    integrated = run_of(entry, "search") if takes_from_integrated(entry.problem) else Run()
    return measure(partial(methods.separately, method, integrated), entry.problem)

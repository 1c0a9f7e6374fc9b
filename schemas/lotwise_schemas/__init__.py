"""Problems and results, to and from JSON, with every fault of a bad input named at once.

The names in `__all__` are the public interface. Submodules are not, and may change.
"""

from lotwise_schemas.faults import Fault, InvalidInput, SheetFault, TooLarge, Unreadable
from lotwise_schemas.json_text import parse_json
from lotwise_schemas.problem import dump_problem, load_problem, read_problem
from lotwise_schemas.result import dump_result, load_result

__all__ = [
    "Fault",
    "InvalidInput",
    "SheetFault",
    "TooLarge",
    "Unreadable",
    "dump_problem",
    "dump_result",
    "load_problem",
    "load_result",
    "parse_json",
    "read_problem",
]

"""What a driver needs to know of a study."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping
from typing import Any, ClassVar, Generic, Protocol, TypeVar

from lotwise.data.result import StoppedBy
from lotwise.runtime.deadline import Deadline


class Draft(Protocol):
    """How far one part has come. It is a dataclass that `lotwise.runtime.records` can store."""

    @property
    def done(self) -> bool: ...


_Draft = TypeVar("_Draft", bound=Draft)
_Answer = TypeVar("_Answer")


class Study(ABC, Generic[_Draft, _Answer]):
    """A question whose answer is worked out in numbered parts, which may run side by side.

    How it is split never depends on the number of workers, so neither does the answer.
    """

    kind: ClassVar[str]
    draft_type: ClassVar[type[Any]]

    @property
    def parts(self) -> int:
        return 1

    def needs(self, part: int) -> tuple[int, ...]:
        """The earlier parts that must have ended before this one starts."""
        return ()

    def ready(self, ended: Collection[int]) -> Iterator[int]:
        """The parts that have not ended and wait for no other."""
        for part in range(self.parts):
            if part not in ended and all(other in ended for other in self.needs(part)):
                yield part

    @abstractmethod
    def advance(self, part: int, drafts: Mapping[int, _Draft], turn: Deadline) -> _Draft | None:
        """Take a part further. None if it was stopped with nothing to show.

        `drafts` has the part's own last draft and those of the parts that it needs, where they
        exist. When the turn's time is up, the part pauses where that loses nothing. When
        `turn.stop` is true, it pauses at once.
        """

    @abstractmethod
    def conclude(
        self, drafts: Mapping[int, _Draft], stopped_by: StoppedBy | None
    ) -> _Answer | None:
        """The answer as far as the drafts give one. `stopped_by` is why some are not done."""

    def is_complete(self, drafts: Mapping[int, _Draft]) -> bool:
        return sum(draft.done for draft in drafts.values()) == self.parts


AnyStudy = Study[Any, Any]

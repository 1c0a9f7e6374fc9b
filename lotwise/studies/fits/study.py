"""The fit of a history of lifetimes."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from lotwise.data.result import Notice, StoppedBy
from lotwise.runtime.deadline import Deadline
from lotwise.studies.fits.data import Family, Fit, Fits, Observation
from lotwise.studies.fits.doubts import history_doubts
from lotwise.studies.fits.families import FAMILIES, StoppedError
from lotwise.studies.fits.history import History
from lotwise.studies.study import Study


@dataclass(frozen=True)
class FitDraft:
    fit: Fit | None  # None if the history does not determine one
    done: bool = True


@dataclass(frozen=True, kw_only=True)
class FitStudy(Study[FitDraft, Fits]):
    """A part for each family. `warnings` are those of reading the history."""

    kind = "fit"
    draft_type = FitDraft

    history: tuple[Observation, ...]
    distribution: Family | None = None
    warnings: tuple[Notice, ...] = ()

    @property
    def parts(self) -> int:
        return len(self._families)

    @cached_property
    def counts(self) -> History:
        return History(self.history)

    def check(self) -> None:
        """Raises `UnfitInputError`."""
        _ = self.counts

    def advance(self, part: int, drafts: Mapping[int, FitDraft], turn: Deadline) -> FitDraft | None:
        # SciPy's optimisers take a third of a second to load, which only a fit should cost.
        from lotwise.studies.fits.likelihood import fit_lifetimes

        try:
            return FitDraft(fit_lifetimes(self._families[part], self.counts, turn.stop))
        except StoppedError:
            return None

    def conclude(self, drafts: Mapping[int, FitDraft], stopped_by: StoppedBy | None) -> Fits:
        in_order = [drafts[part] for part in sorted(drafts)]
        fits = sorted((draft.fit for draft in in_order if draft.fit), key=lambda fit: fit.aic)
        unfit = [self._families[part] for part in sorted(drafts) if not drafts[part].fit]
        return Fits(
            complete=self.is_complete(drafts),
            units=self.counts.units,
            failures=self.counts.failures,
            fits=tuple(fits),
            warnings=(*self.warnings, *history_doubts(self.counts.failures, fits, unfit)),
        )

    @property
    def _families(self) -> list[str]:
        return [self.distribution] if self.distribution else list(FAMILIES)

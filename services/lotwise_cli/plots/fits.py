"""Fitted distributions, against what the history shows by itself."""

from typing import TYPE_CHECKING

import numpy as np

from lotwise.checks.inputs.wording import counted
from lotwise.studies.fits.data import Fits
from lotwise.studies.fits.doubts import NOUNS
from lotwise.studies.fits.history import History
from lotwise.studies.fits.log_study import LogFitStudy
from lotwise.studies.fits.observed import Comparison, compare_with_fit
from lotwise.wear.hazard import cumulative_hazard
from lotwise_cli.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def draw_fits(figure: "Figure", history: History, answer: Fits) -> None:
    figure.set_size_inches(9.5, 4.6)
    survival, hazard = figure.subplots(1, 2)
    seen = f"{counted(answer.failures, 'failure')} in {counted(answer.units, 'observation')}"
    style.set_title(figure, f"Distributions fitted to {seen}")
    # The estimates of Kaplan and Meier, and of Nelson and Aalen.
    failing = np.concatenate([[0], history.failed / history.at_risk().clip(1), [0]])
    steps = np.concatenate([[0], history.failure_ages, [history.oldest]])
    surviving = np.cumprod((1 - failing).clip(0))
    survival.step(steps, surviving, where="post", color=style.INK, label="History")
    hazard.step(steps, np.cumsum(failing), where="post", color=style.INK)
    ages = np.linspace(0, history.oldest, 400)
    for rank, fit in enumerate(answer.fits):
        fitted = cumulative_hazard(fit.distribution, ages)
        colour, dashes = style.COLOURS[rank], "--" if rank else "-"
        name = f"{fit.family}, AIC {fit.aic:,.1f}"
        survival.plot(ages, np.exp(-fitted), dashes, color=colour, label=name)
        hazard.plot(ages, fitted, dashes, color=colour)
    survival.set_ylabel("Share with no failure yet")
    hazard.set(ylabel="Cumulative hazard (failures per unit)", ylim=(0, 1.5 * failing.sum()))
    for axes in (survival, hazard):
        axes.set_xlabel("Age (in the history's unit of time)")
        axes.locator_params(axis="x", nbins=6)
    figure.legend(loc="outside lower center", ncols=5, columnspacing=1, handlelength=1.6)
    style.percentages(survival.yaxis)
    style.plain_numbers(survival.xaxis, hazard.xaxis, hazard.yaxis)


def draw_log(figure: "Figure", study: LogFitStudy, answer: Fits) -> None:
    """A row for breakdowns and one for shifts: as time went by, and by the machines' age."""
    found = {kind: compare_with_fit(study, answer, kind) for kind in NOUNS}
    rows = {kind: each for kind, each in found.items() if each}
    figure.set_size_inches(9.5, 1 + 3.4 * len(rows))
    events = " and ".join(f"{NOUNS[kind]}s" for kind in rows)
    style.set_title(figure, f"Observed and expected {events} on {counted(answer.units, 'machine')}")
    grid = figure.subplots(len(rows), 2, squeeze=False)
    for (by_time, by_age), (kind, comparison) in zip(grid, rows.items(), strict=True):
        _draw_by_time(by_time, comparison, NOUNS[kind])
        _draw_by_age(by_age, comparison, NOUNS[kind])
        style.plain_numbers(by_time.xaxis, by_time.yaxis, by_age.xaxis, by_age.yaxis)
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=2)


def _draw_by_time(axes: "Axes", comparison: Comparison, noun: str) -> None:
    times = np.concatenate([[0], comparison.event_times, comparison.times[-1:]])
    so_far = np.arange(len(times)).clip(max=len(comparison.event_times))
    axes.step(times, so_far, where="post", color=style.INK, label="Observed")
    axes.plot(comparison.times, comparison.expected, color=style.BLUE, label="Expected by the fit")
    axes.set(xlabel="Working time since the watch began", ylabel=f"{noun.capitalize()}s so far")
    axes.locator_params(axis="x", nbins=6)


def _draw_by_age(axes: "Axes", comparison: Comparison, noun: str) -> None:
    """Rates, since the bands differ in working time. A bar spans a count's standard error."""
    bands = comparison.bands
    per = 10.0 ** np.ceil(np.log10(bands.exposure.sum() / max(bands.observed.sum(), 1)))
    scale = per / np.where(bands.exposure > 0, bands.exposure, np.nan)
    middles = (bands.edges[:-1] + bands.edges[1:]) / 2
    axes.stairs(bands.expected * scale, bands.edges, baseline=None, color=style.BLUE, linewidth=1.5)
    errors = np.sqrt(bands.observed) * scale
    axes.errorbar(middles, bands.observed * scale, errors, fmt="o", color=style.INK, linewidth=0.8)
    axes.set(xlabel="Virtual age", ylabel=f"{noun.capitalize()}s in {per:,.10g} of working time")
    axes.set_ylim(bottom=0)
    axes.locator_params(axis="x", nbins=6)

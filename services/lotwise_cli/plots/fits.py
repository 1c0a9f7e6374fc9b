"""Fitted distributions, against what the history shows by itself."""

from typing import TYPE_CHECKING

import numpy as np

from lotwise.studies.fits.data import Fits
from lotwise.studies.fits.history import History
from lotwise.wear.hazard import cumulative_hazard
from lotwise_cli.plots import style
from lotwise_schemas.wording import counted

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw_fits(figure: "Figure", history: History, answer: Fits) -> None:
    figure.set_size_inches(9.5, 4.6)
    survival, hazard = figure.subplots(1, 2)
    seen = f"{counted(answer.failures, 'failure')} in {counted(answer.units, 'observation')}"
    style.set_title(figure, f"Distributions fitted to {seen}")
    # The estimates of Kaplan and Meier, and of Nelson and Aalen.
    failing = np.concatenate([[0], history.failed / history.at_risk(), [0]])
    steps = np.concatenate([[0], history.failure_ages, [history.oldest]])
    survival.step(steps, np.cumprod(1 - failing), where="post", color=style.INK, label="History")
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

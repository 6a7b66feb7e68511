"""The distribution of the rate's errors, and their Bland-Altman plot."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .agreement import Agreement, limits_of_agreement

COLOUR, GUIDE = "#1f6fb2", "#66727f"


def draw(agreement: Agreement, simulated: bool) -> Figure:
    figure = Figure((9, 3.8), dpi=130, layout="constrained")
    read = agreement.rates_bpm.shape[1]
    figure.suptitle(
        f"{'SIMULATED. ' * simulated}Breathing rate against the reference: a reading in {read} of "
        f"{agreement.windows} windows of {agreement.window_s:g} s",
        fontsize=11,
    )
    for axes, panel in zip(figure.subplots(1, 2), (_distribution, _bland_altman), strict=True):
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(alpha=0.25)
        panel(axes, agreement)
    return figure


def _distribution(axes: Any, agreement: Agreement) -> None:
    """Windows without a reading count, so that the curve stops short of 1 by their share."""
    errors = np.sort(abs(agreement.rates_bpm[0] - agreement.rates_bpm[1]))
    end = max(0.5, 1.1 * errors.max(initial=0))
    shares = np.append(np.arange(len(errors) + 1), len(errors)) / max(1, agreement.windows)
    axes.step([0, *errors, end], shares, where="post", color=COLOUR)
    axes.set(
        xlim=(0, end), ylim=(0, 1.03), xlabel="Absolute error, a minute", ylabel="Share of windows"
    )


def _bland_altman(axes: Any, agreement: Agreement) -> None:
    measured, reference = agreement.rates_bpm
    errors = measured - reference
    axes.scatter((measured + reference) / 2, errors, s=16, color=COLOUR, alpha=0.7)
    axes.set(xlabel="Mean of both, a minute", ylabel="Measured less reference, a minute")
    if limits := limits_of_agreement(errors):
        axes.axhline(errors.mean(), color=GUIDE, label=f"bias {errors.mean():+.2f}")
        axes.axhline(
            limits[0], color=GUIDE, ls="--", label="95 %: {:+.2f} to {:+.2f}".format(*limits)
        )
        axes.axhline(limits[1], color=GUIDE, ls="--")
        axes.margins(y=0.3)
        axes.legend(frameon=False, fontsize=9, ncols=2, loc="upper center")

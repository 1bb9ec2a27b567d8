"""What the data have added to the priors."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from fishlib.assessment.state_space.priors import Z95
from fishlib.display import amount
from fishlib.plot import style
from fishlib.plot.style import BLUE, GREY


def priors(result: Any, ax: Axes | None = None) -> Axes:
    """Each parameter's posterior, on a scale that makes all the priors alike.

    Bars are 95% intervals. A blue one as wide as its grey prior has learnt nothing, and one
    outside it is at odds with it. `result` is a state-space fit or an assessment.
    """
    found = getattr(result, "fit", result)
    style.require_result(found, "priors", "a fit of fit_state_space")
    ax, scores = style.axes_for(ax), found._scores
    for row, (name, prior) in enumerate(found.priors.iterrows()):
        ax.plot([-Z95, Z95], [row, row], color=GREY, alpha=0.25, lw=13, solid_capstyle="butt")
        for end, side, nudge in [(prior.low, -1, "right"), (prior.high, 1, "left")]:
            where = side * (Z95 + 0.05), row - 0.12
            ax.text(*where, amount(end), ha=nudge, va="bottom", size=style.SMALL, color=GREY)
        each = np.quantile(scores[name], [0.025, 0.5, 0.975], axis=1).T  # a bar for each index
        for shift, bar in zip(np.linspace(-0.4, 0.4, len(each) + 2)[1:], each, strict=False):
            ax.plot(bar, [row + shift] * 3, "o-", color=BLUE, markevery=[1], ms=4)
    ax.set_yticks(range(len(found.priors)), found.priors.index)
    low, high = ax.get_xlim()
    ax.set(xlim=(min(low, -3.3), max(high, 3.3)), ylim=(len(found.priors) - 0.4, -0.7))
    style.label_axes(ax, "standard deviations of the prior", "")
    return ax

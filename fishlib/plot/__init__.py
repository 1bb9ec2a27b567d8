"""Figures of results.

Each function takes a result and an optional `ax`, and returns the axes. Without `ax` it makes a
pyplot figure, which a notebook shows by itself. None changes matplotlib's settings.
"""

from fishlib.plot.checks import hindcast, profiles, retrospective
from fishlib.plot.fits import fit, kobe, residuals
from fishlib.plot.paths import fan
from fishlib.plot.policies import policy_name, policy_style
from fishlib.plot.posteriors import priors
from fishlib.plot.trade_offs import trade_off

__all__ = [
    "fan",
    "fit",
    "hindcast",
    "kobe",
    "policy_name",
    "policy_style",
    "priors",
    "profiles",
    "residuals",
    "retrospective",
    "trade_off",
]

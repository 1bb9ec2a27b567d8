"""How far a state-space fit should be believed: each cause once, with its cure."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fishlib.assessment.cautions import about_the_record
from fishlib.assessment.runs import streaky
from fishlib.assessment.state_space.model import RHO_CENTRE, RHO_SPREAD
from fishlib.assessment.state_space.posterior import ENOUGH
from fishlib.assessment.state_space.priors import Z95
from fishlib.display import amount

if TYPE_CHECKING:
    from fishlib.assessment.state_space.fit import StateSpaceFit

FEWEST_EFFECTIVE = 50
MOSTLY_PRIOR = 0.5  # of the prior's variance, left in the posterior
CONFLICT = 3  # standard deviations of the prior, by which the data have moved an estimate
_DECISIVE = ("r", "K", "msy")


def prior_table(fit: "StateSpaceFit") -> pd.DataFrame:
    """`variance_left` and `shift` are those of the normal scores, whose prior is standard.

    For `index_sd` the first is that of the least known index, and the second the largest.
    """
    space, rows = fit.state_space, {}
    for name, scores in fit._scores.items():
        prior = space.priors.get(name)
        ends = prior.ends if prior else np.tanh(RHO_CENTRE + RHO_SPREAD * np.array([-Z95, Z95]))
        is_default = prior is None or prior.is_default
        rows[name] = (*ends, is_default, scores.var(axis=1).max(), scores.mean(axis=1).max())
    columns = ["low", "high", "is_default", "variance_left", "shift"]
    table = pd.DataFrame.from_dict(rows, "index", columns=columns)
    is_unmoved = table["shift"].abs() < Z95
    return table.assign(mostly_prior=(table.variance_left > MOSTLY_PRIOR) & is_unmoved)


def _conflicts(fit: "StateSpaceFit", names: tuple[str, ...]) -> list[str]:
    priors = fit.priors[fit.priors.index.isin(names) & (fit.priors["shift"].abs() > CONFLICT)]
    return [
        f"the data contradict the prior of {name}, {amount(row.low)} to {amount(row.high)}: they"
        f" put it far {'above' if row['shift'] > 0 else 'below'}; {_cure(str(name), row)}"
        for name, row in priors.iterrows()
    ]


def _cure(name: str, prior: pd.Series) -> str:
    if prior.is_default and name == "start" and prior["shift"] < 0 and prior.low > 0.5:
        return "try --initial-biomass free"
    if name in ("process_sd", "index_sd") and prior["shift"] > 0:
        return "look for errors in the data, or for another prior that is too narrow"
    return f"check the data and their units, or widen it with --prior {name} LOW HIGH"


def problems(fit: "StateSpaceFit") -> list[str]:
    """The first cause found, since it brings the later ones with it."""
    if conflicts := _conflicts(fit, _DECISIVE):
        return conflicts[:1]
    if fit.effective_draws < FEWEST_EFFECTIVE:
        return [f"the sampler failed: {_worth(fit)}"]
    return []


def _worth(fit: "StateSpaceFit") -> str:
    return (
        f"its {len(fit.samples):,} draws are worth about {fit.effective_draws:.0f} independent"
        " ones; ask for more draws, fix rho, or narrow the priors"
    )


def doubts(fit: "StateSpaceFit") -> list[str]:
    """About the record, the priors and the sampler. They leave the estimates standing."""
    found = about_the_record(fit.data, uses_next_survey=True)
    if fit.problems:  # the rest would only be their symptoms
        return found
    found += _conflicts(fit, ("start", "process_sd", "index_sd", "1+p"))
    if fit.effective_draws < ENOUGH * len(fit.samples):
        found.append(f"the sampler mixed slowly, so the ends of intervals are rough: {_worth(fit)}")
    for name, prior in fit.priors.iterrows():
        if name in _DECISIVE and prior.mostly_prior and prior.is_default:
            found.append(
                f"{name} is mostly its prior, which is only a default: the data say little about"
                f" it; give what is known of this stock with --prior {name} LOW HIGH"
            )
        elif name in _DECISIVE and prior.mostly_prior:
            found.append(f"{name} is mostly its prior: the data add little to what you gave")
    return found


def streaks(fit: "StateSpaceFit") -> list[str]:
    if fit.problems or not (which := streaky(fit.runs_tests)):
        return []
    return [
        f"the one-step-ahead residuals run in streaks for {which}, so the model misses something;"
        " try another --production or --initial-biomass, or one index at a time"
    ]

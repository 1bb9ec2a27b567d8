"""The short tables as which a fit and its checks display."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fishlib.display import Summary, amount, number

if TYPE_CHECKING:
    from fishlib.assessment.bootstrap import Bootstrap
    from fishlib.assessment.diagnostics import Retrospective
    from fishlib.assessment.fitting import Fit
    from fishlib.assessment.state_space.fit import StateSpaceFit

_ENDS = {"low": "95% from", "high": "to"}
_NO_BASIS = "These estimates are no basis for advice."


def _title(fit: "Fit | StateSpaceFit") -> str:
    data, model = fit.data, fit.model
    kind = "state-space" if hasattr(fit, "posterior") else model.name
    parts = [f"{kind} model", f"{model.production} production"]
    parts += [f"{data.year[0]}–{data.year[-1]}", *([f"in {data.unit}"] if data.unit else [])]
    return f"{data.name}: " * bool(data.name) + ", ".join(parts)


def of_fit(fit: "Fit") -> Summary:
    """Reference points are left out unless the data determine them."""
    estimates = {name: float(fit.parameters[name]) for name in fit.profiles}
    if fit.model.has_biomass:
        estimates["B1"] = fit.biomass.iloc[0]
    if not fit.problems:
        estimates |= fit.reference_points.drop("p", errors="ignore").to_dict()
    ends = fit.intervals.map(lambda end: end if 0 < end < np.inf else "no limit")
    table = pd.Series(estimates).to_frame("estimate").join(ends.rename(columns=_ENDS))
    remarks = [f"-log L {fit.nll:.5f}; intervals are from the profile likelihood"]
    for name, sigma in fit.sigma.items():
        q = f"q {number(fit.q[name])}, " if fit.model.has_biomass else ""
        runs = f"runs test p {fit.runs_tests[name]:.3f}"
        remarks.append(f"index {name!r}: {q}sigma {number(sigma)}, {runs}")
    if fit.problems:
        remarks.append(_NO_BASIS)
    return Summary(_title(fit), table, remarks, fit.warnings)


def of_state_space(fit: "StateSpaceFit") -> Summary:
    table = fit.reference_points.to_frame("median").join(fit.intervals.rename(columns=_ENDS))
    remarks, written = [], {}
    for name, prior in fit.priors.iterrows():
        written[name] = f"{amount(prior.low)} to {amount(prior.high)}" + " *" * prior.is_default
    table["prior 95%"] = pd.Series(written)
    for name in [name for name in written if name not in table.index]:
        remarks.append(f"prior 95% of {name}: {written[name]}")
    remarks.append("* a default" if fit.priors.is_default.any() else "")
    if vague := list(fit.priors.index[fit.priors.mostly_prior]):
        remarks.append(f"mostly the prior, not the data: {', '.join(vague)}")
    for name, sigma in fit.sigma.items():
        runs = f"runs test p {fit.runs_tests[name]:.3f}"
        remarks.append(f"index {name!r}: q {number(fit.q[name])}, index_sd {number(sigma)}, {runs}")
    worth = f"worth about {float(f'{fit.effective_draws:.2g}'):,.0f} independent ones"
    remarks.append(f"status is for {fit.data.year[-1]}; {len(fit.samples):,} draws, {worth}")
    if fit.problems:
        remarks.append(_NO_BASIS)
    return Summary(_title(fit), table, [text for text in remarks if text], fit.warnings)


def of_bootstrap(boot: "Bootstrap") -> Summary:
    table = boot.fit.reference_points.to_frame("estimate").join(boot.intervals)
    remark = f"{len(boot.samples):,} refits worked, and {boot.failed:,} failed and are left out"
    title = f"Bootstrap of {_title(boot.fit)}"
    return Summary(title, table.rename(columns=_ENDS), [remark], boot.fit.warnings)


def of_retrospective(retro: "Retrospective") -> Summary:
    rows = {
        f"to {year}": {
            "msy": peel.msy,
            f"last {peel._tracked.name}": peel._tracked[year],
            "against the full fit": f"{peel._tracked[year] / retro.fit._tracked[year] - 1:+.1%}",
        }
        for year, peel in retro.peels.items()
    }
    rho = retro.mohns_rho
    remarks = [f"Mohn's rho {rho:+.3f}" if np.isfinite(rho) else "There is no Mohn's rho"]
    remarks += [f"index {name!r}: MASE {mase:.2f}" for name, mase in retro.mase.items()]
    title, table = f"Retrospective of {_title(retro.fit)}", pd.DataFrame.from_dict(rows, "index")
    return Summary(title, table, remarks, [*retro.warnings, *retro.fit.warnings])

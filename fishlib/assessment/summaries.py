"""The short tables as which a fit and its checks display."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fishlib.display import Summary, number

if TYPE_CHECKING:
    from fishlib.assessment.bootstrap import Bootstrap
    from fishlib.assessment.diagnostics import Retrospective
    from fishlib.assessment.fitting import Fit

_ENDS = {"low": "95% from", "high": "to"}


def _title(fit: "Fit") -> str:
    data, model = fit.data, fit.model
    parts = [f"{model.name} model", f"{model.production} production"]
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
        remarks.append("These estimates are no basis for advice.")
    return Summary(_title(fit), table, remarks, fit.warnings)


def of_bootstrap(boot: "Bootstrap") -> Summary:
    table = boot.fit.reference_points.to_frame("estimate").join(boot.intervals)
    remark = f"{len(boot.samples):,} refits worked, and {boot.failed:,} failed and are left out"
    title = f"Bootstrap of {_title(boot.fit)}"
    return Summary(title, table.rename(columns=_ENDS), [remark], boot.fit.warnings)


def of_retrospective(retro: "Retrospective") -> Summary:
    rows = {
        f"to {year}": {
            "msy": peel.msy,
            "last biomass": peel.biomass[year],
            "against the full fit": f"{peel.biomass[year] / retro.fit.biomass[year] - 1:+.1%}",
        }
        for year, peel in retro.peels.items()
    }
    rho = retro.mohns_rho
    remarks = [f"Mohn's rho {rho:+.3f}" if np.isfinite(rho) else "There is no Mohn's rho"]
    remarks += [f"index {name!r}: MASE {mase:.2f}" for name, mase in retro.mase.items()]
    title, table = f"Retrospective of {_title(retro.fit)}", pd.DataFrame.from_dict(rows, "index")
    return Summary(title, table, remarks, [*retro.warnings, *retro.fit.warnings])

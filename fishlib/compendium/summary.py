"""A fit as `fishlib fit` prints it."""

from typing import Any

import numpy as np

from fishlib.assessment.fitting import Fit
from fishlib.display import number as number


def as_data(fit: Fit) -> dict[str, Any]:
    """Plain values for JSON. Reference points are None unless the data determine them."""
    model, determined = fit.model, not fit.problems
    points = fit.reference_points.drop(["r", "K", "p", "msy"], errors="ignore")
    return {
        "r": fit.r,
        "K": fit.K,
        "msy": fit.msy,
        "nll": fit.nll,
        "warnings": fit.warnings,
        "determined": determined,
        "model": model.name,
        "production": model.production,
        "initial_biomass": model.initial_biomass,
        "B1": float(fit.biomass.iloc[0]) if model.has_biomass else None,
        "p": float(fit.parameters["p"]),
        "q": fit.q.to_dict() if model.has_biomass else None,
        "sigma": fit.sigma.to_dict(),
        "runs_test": fit.runs_tests.to_dict(),
        "years": fit.data.year[[0, -1]].tolist(),
        "intervals": {
            name: [float(end) if 0 < end < np.inf else None for end in ends]
            for name, ends in fit.intervals.iterrows()
        },
        "reference_points": points.to_dict() if determined else None,
        "notes": list(fit.data.notes),
    }


def as_text(fit: Fit) -> str:
    return "\n".join([*fit.data.notes, "", repr(fit)])

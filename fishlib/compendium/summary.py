"""A fit as `fishlib fit` prints it."""

from typing import Any

import numpy as np

from fishlib.assessment.fitting import Fit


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


def number(value: float) -> str:
    """Four significant digits, or the whole of a large number."""
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"


def as_text(fit: Fit) -> str:
    found = as_data(fit)
    first, last = found["years"]
    lines = [
        *found["notes"],
        "",
        f"{found['model']} model, {found['production']} production, {first}–{last}",
    ]
    for name, ends in found["intervals"].items():
        low, high = ("no limit" if end is None else number(end) for end in ends)
        lines.append(
            f"  {name:<12} {number(fit.parameters[name]):>10}   95% profile interval {low} to"
            f" {high}"
        )
    others = {"B1": found["B1"], **(found["reference_points"] or {})}
    lines += [
        f"  {name:<12} {number(value):>10}" for name, value in others.items() if value is not None
    ]
    lines.append(f"  {'-log L':<12} {fit.nll:>10.5f}")
    for name, sigma in fit.sigma.items():
        p = fit.runs_tests[name]
        q = f"q {number(fit.q[name])}, " if found["q"] else ""
        lines.append(f"  index {name!r}: {q}sigma {number(sigma)}, runs test p {p:.3f}")
    lines += [f"WARNING: {warning}" for warning in fit.warnings]
    if fit.problems:
        lines.append("These estimates are no basis for advice.")
    return "\n".join(lines)

"""The draws of a state-space fit, as a labelled Dataset."""

from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from fishlib.simulation.labels import described, with_described_coordinates

if TYPE_CHECKING:
    from fishlib.assessment.state_space.fit import StateSpaceFit

# "{unit}" stands for the stock's.
QUANTITIES = {
    "r": ("rate of the production curve", "1/year"),
    "K": ("carrying capacity", "{unit}"),
    "p": ("shape of the production curve", "1"),
    "msy": ("maximum sustainable yield", "{unit}"),
    "Bmsy": ("biomass that gives MSY", "{unit}"),
    "Fmsy": ("fishing rate that gives MSY", "1/year"),
    "start": ("first biomass over K", "1"),
    "process_sd": ("standard deviation of the log of the stock's noise", "1"),
    "rho": ("year-to-year correlation of the stock's noise", "1"),
}


def labelled_draws(fit: "StateSpaceFit") -> xr.Dataset:
    """A NetCDF name cannot hold "/", so status is `B_Bmsy` and `F_Fmsy`."""
    unit, samples, p = fit.data.unit_label, fit.samples, fit.posterior.parameters
    found = {
        name: described(samples[name].to_numpy(), words, units.format(unit=unit), "draw")
        for name, (words, units) in QUANTITIES.items()
        if name in samples
    }
    by_index, by_year = ("draw", "series"), ("draw", "year")
    biomass = fit.posterior.biomass.T
    rate = np.append(fit.model.catch, np.nan) / biomass
    found |= {
        "q": described(p["q"].T, "catchability", "its own", by_index),
        "index_sd": described(p["index_sd"].T, "standard deviation of ln index", "1", by_index),
        "biomass": described(biomass, "biomass", unit, by_year),
        "B_Bmsy": described(biomass / samples[["Bmsy"]].to_numpy(), "B / Bmsy", "1", by_year),
        "F_Fmsy": described(rate / samples[["Fmsy"]].to_numpy(), "F / Fmsy", "1", by_year),
    }
    coordinates = {
        "draw": np.arange(len(samples)),
        "year": fit.biomass.index.to_numpy(),
        "series": [str(name) for name in fit.data.indices],
    }
    attributes = {"seed": fit.seed, "effective_draws": fit.effective_draws}
    return with_described_coordinates(xr.Dataset(found, coordinates, attributes), unit)

"""What a manager sees of a fitted stock: each index that still runs, over its fitted q."""

import numpy as np
import xarray as xr

from fishlib.assessment.cautions import STALE_YEARS
from fishlib.checks import Array
from fishlib.parts.noise import Lognormal


def fitted_survey(has_value: Array, variances: Array, log_biases: Array) -> Lognormal:
    """The error of the mean of ln(I/q) over the indices, each weighted by its precision.

    `has_value` is over (year, index). The others are over (index, draw): the variance of ln I, and
    ln(the draw's own q / the fitted q). So the survey has the indices' yearly error, and a lasting
    bias wherever the fitted q is wrong.
    """
    latest = np.flatnonzero(has_value.any(axis=1))[-1]
    still_runs = np.asarray(has_value[max(latest - STALE_YEARS, 0) :].any(axis=0))
    precisions = still_runs[:, None] / variances
    variance = 1 / precisions.sum(axis=0)
    log_bias = variance * (precisions * log_biases).sum(axis=0)
    mean = np.exp(log_bias + variance / 2)
    if mean.size == 1:
        return Lognormal(variance.item(), mean=mean.item())
    return Lognormal(
        xr.DataArray(variance, dims="replicate"), mean=xr.DataArray(mean, dims="replicate")
    )

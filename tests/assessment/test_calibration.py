"""Simulation-based calibration (Talts and others 2018). Run as a script for a long version.

If the truth is drawn from the prior and the data from the model, a correct sampler ranks the truth
uniformly among its draws. The simulation here shares no code with the library.
"""

import sys

import numpy as np
import pandas as pd
from loky import get_reusable_executor
from scipy import stats

import fishlib as fl

PRIORS = {
    "r": (0.15, 0.6),
    "K": (600, 2000),
    "start": (0.7, 1.1),
    "process_sd": (0.03, 0.2),
    "index_sd": (0.05, 0.3),
}
CATCHES = [40, 80, 120, 160, 160, 120, 80, 40, 30, 30, 40, 50]


def truth_and_data(generator):
    while True:  # until the stock can yield the catches, as the model requires
        p = {}
        for name, ends in PRIORS.items():
            low, high = np.log(ends)
            p[name] = np.exp(generator.normal((low + high) / 2, (high - low) / 3.92))
        p["rho"] = np.tanh(generator.normal(0.3, 0.5))
        biomass, shock = [p["start"] * p["K"]], generator.normal(0, p["process_sd"])
        for catch in CATCHES:
            B, spread = max(biomass[-1], 0), p["process_sd"] * np.sqrt(1 - p["rho"] ** 2)
            shock = p["rho"] * shock + generator.normal(0, spread)
            left = B + p["r"] * B * (1 - B / p["K"]) - catch
            biomass.append(left * np.exp(shock - p["process_sd"] ** 2 / 2))
        if min(biomass) > 0:
            break
    index = biomass[:-1] * np.exp(generator.normal(0, p["index_sd"], len(CATCHES)))
    p |= {"msy": p["r"] * p["K"] / 4, "next B/Bmsy": 2 * biomass[-1] / p["K"]}
    return pd.Series(p), fl.StockData(pd.Series(CATCHES), pd.DataFrame({"cpue": index}))


def ranks(seed):
    truth, data = truth_and_data(np.random.default_rng([1, seed]))
    fit = fl.fit_state_space(data, priors=PRIORS, draws=500, seed=seed)
    samples = fit.samples.assign(index_sd=fit.draws.index_sd.values[:, 0])
    return (samples[truth.index] < truth).mean()


def p_values(table):
    """Kolmogorov and Smirnov's, for a shift and for a wrong width."""
    tests = {"shift": table, "width": abs(2 * table - 1)}
    found = {k: v.apply(lambda x: stats.kstest(x, "uniform").pvalue) for k, v in tests.items()}
    return pd.DataFrame(found)


def test_the_truth_ranks_uniformly():
    found = p_values(pd.DataFrame(map(ranks, range(80))))
    assert found.min(axis=None) > 0.01 / found.size


if __name__ == "__main__":
    pool = get_reusable_executor(env={"OMP_NUM_THREADS": "1"})
    table = pd.DataFrame(pool.map(ranks, range(int(sys.argv[1]))))
    print(p_values(table).assign(held=(abs(table - 0.5) < 0.475).mean()).round(3))

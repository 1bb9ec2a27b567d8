"""Do forecasts hold on real stocks? `python benchmarks/forecasts.py FILE [K|free]`.

FILE is any that `fishlib fit --each-stock` reads. Each stock is fitted without its last five years,
and then fished with the catches that really followed. Its first index is forecast.
"""

import sys
from functools import partial

import numpy as np
import pandas as pd
from loky import get_reusable_executor

import fishlib as fl
from fishlib.reading.stock_file import read_each_stock

WITHHELD = 5


def forecast(initial_biomass: str, read) -> dict[str, float]:
    try:
        data = read()
        last = data.year[-1] - WITHHELD
        fit = fl.fit_state_space(data.until(last), initial_biomass=initial_biomass)
    except fl.InputError:
        return {"answered": 0}
    if fit.problems:
        return {"answered": 0}
    runs = fl.simulate(fit, lambda now: float(data.catch[now.year]), years=WITHHELD)
    index, draws = data.indices[fit.q.index[0]], fit.draws.isel(series=0)
    errors = np.random.default_rng(1).standard_normal(draws.sizes["draw"])
    found = {"answered": 1, "effective draws": fit.effective_draws}
    for ahead in (1, WITHHELD):
        if np.isnan(observed := index[last + ahead]):
            continue
        known = np.nan_to_num(data.standard_errors[index.name][last + ahead])
        noise = np.exp(np.hypot(draws.index_sd.values, known) * errors)
        forecasts = draws.q.values * runs.biomass.sel(year=last + ahead).values * noise
        low, median, high = np.quantile(forecasts, [0.025, 0.5, 0.975])
        naive = index.loc[:last].dropna().iloc[-1]
        found[f"held {ahead}"] = float(low <= observed <= high)
        found[f"beat no change {ahead}"] = float(
            max(median, observed) * min(naive, observed)
            < max(naive, observed) * min(median, observed)
        )
        found[f"width {ahead}"] = high / low if low else np.inf
    return found


if __name__ == "__main__":
    readers = read_each_stock(sys.argv[1])
    pool = get_reusable_executor(env={"OMP_NUM_THREADS": "1"})
    table = pd.DataFrame(pool.map(partial(forecast, [*sys.argv, "K"][2]), readers.values()))
    print(f"An answer for {table.answered.sum()} of {len(table)} stocks.")
    print(f"Effective draws: median {table['effective draws'].median():.0f},", end=" ")
    print(f"least {table['effective draws'].min():.0f}.")
    for ahead in (1, WITHHELD):
        print(
            f"{ahead} years on: the 95% forecast held for {table[f'held {ahead}'].mean():.0%},"
            f" with a median high/low of {table[f'width {ahead}'].median():.1f}; its median beat"
            f" no change for {table[f'beat no change {ahead}'].mean():.0%}."
        )

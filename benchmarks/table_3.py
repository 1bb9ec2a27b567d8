"""Sissenwine's Table 3 with standard errors: fishlib, and what a user might write in its place."""

import itertools
import math
import random
import time

import numba
import numpy as np
from timing import best_times, row

import fishlib as fl
from fishlib.simulation.draws import standard_normals

FIRST_COUNTED = {0.25: 8, 1.0: 4}  # the paper's years of recovery, plus one, for each R
P0, SIGMA2, RHO, YEARS = [0.5, 0.25], [0.09, 0.25, 0.64], [0.0, 0.5, 0.8], 25
CELLS = list(itertools.product(FIRST_COUNTED, P0, SIGMA2, RHO))


def with_fishlib(replicates: int, scheduler: str | None = "serial") -> np.ndarray:
    tables = []
    for R, since in FIRST_COUNTED.items():
        found = fl.sweep(
            fl.ContinuousSchaefer(R, P0, after_bad_year=True),
            fl.ConstantEffort("msy"),
            fl.Lognormal(SIGMA2, RHO),
            measures={"catch": fl.mean_catch.given(since=since)},
            replicates=replicates,
            scheduler=scheduler,
        )
        tables.append(
            np.column_stack([found.catch.values.ravel(), found.catch_se.values.ravel()]) / R
        )
    return np.vstack(tables)


def one_cell(R, start, sigma2, rho, since, normals):
    """Plain Python as it stands; Numba compiles this same function."""
    sigma, F, n, total, squares = math.sqrt(sigma2), 2 * R, 0, 0.0, 0.0
    shock = sigma * math.sqrt(1 - rho * rho)
    for z in normals:
        P, catch = start, 0.0
        x = sigma * z[0] if start >= 0.5 else math.log(0.5 / (1 - start)) + sigma2 / 2
        for year in range(1, YEARS + 1):
            x = rho * x + shock * z[year]
            beta = 4 * R * math.exp(x - sigma2 / 2)
            gain = P * math.expm1(beta - F)
            w = beta * gain / (beta - F)
            if year >= since:
                catch += F / beta * math.log1p(w)
            P = (P + gain) / (1 + w)
        mean = catch / (YEARS + 1 - since) / R
        n, total, squares = n + 1, total + mean, squares + mean * mean
    return total / n, math.sqrt((squares - total * total / n) / (n - 1) / n)


def with_plain_python(replicates: int) -> np.ndarray:
    """As it is usually written, drawing each random number when it is needed."""
    gauss = random.Random(1).gauss

    def runs():
        return ([gauss() for _ in range(YEARS + 1)] for _ in range(replicates))

    return np.array([one_cell(*each, FIRST_COUNTED[each[0]], runs()) for each in CELLS])


def with_loop(cell, replicates: int, as_lists: bool) -> np.ndarray:
    """On fishlib's own random numbers, drawn once by NumPy and shared by all cells."""
    normals = np.ascontiguousarray(standard_normals(1, "environment", YEARS, range(replicates)).T)
    normals = normals.tolist() if as_lists else normals
    return np.array([cell(*each, FIRST_COUNTED[each[0]], normals) for each in CELLS])


def bare_calls(replicates: int) -> None:
    x, out = np.random.default_rng(1).uniform(-0.5, 1, 8192), np.empty(8192)
    for _ in range(round(len(CELLS) * YEARS * replicates / len(x))):
        np.exp(x, out)
        np.expm1(x, out)
        np.log1p(x, out)


def run(replicates: int = 100_000) -> None:
    compiled, few = numba.njit(one_cell), replicates // 20
    answer = with_fishlib(replicates)
    np.testing.assert_allclose(with_loop(one_cell, few, True), with_fishlib(few), rtol=1e-8)
    np.testing.assert_allclose(with_loop(compiled, replicates, False), answer, rtol=1e-8)
    mean, se = with_plain_python(few).T
    assert (abs(mean - answer[:, 0]) < 4 * np.hypot(se, answer[:, 1])).all()
    started = time.perf_counter()
    np.testing.assert_array_equal(with_fishlib(replicates, "local"), answer)
    cold = time.perf_counter() - started

    ours, plain, fed, jitted, bare, spread = best_times(
        lambda: with_fishlib(replicates),
        lambda: with_plain_python(few),
        lambda: with_loop(one_cell, few, True),
        lambda: with_loop(compiled, replicates, False),
        lambda: bare_calls(replicates),
        lambda: with_fishlib(replicates, "local"),
        rounds=4,
    )
    work, scale = f"Table 3, {replicates:,} replicates", replicates / few
    row(work, "plain Python loop (20 × a twentieth)", ours, plain * scale)
    row("the same", "that loop, handed NumPy's random numbers", ours, fed * scale)
    row("the same", "scalar Numba loop, compiled beforehand", ours, jitted)
    row("the same", "the bare exp, expm1 and log1p calls", ours, bare)
    work = f"the same on all cores, workers running ({cold:.2g} s with their start)"
    row(work, "itself on one", spread, ours)

"""Notebooks far from the papers' parameters still finish, with finite results."""

import shlex

import numpy as np
import pandas as pd
import pytest

import fishlib as fl
from fishlib.command.cli import main
from fishlib.compendium.ledger import NOT_JUDGED


@pytest.mark.parametrize(
    "command",
    [
        "sissenwine -p sigma2 '[0, 4]' -p rho -0.5 -p R 0.05 -p P0 0.01 -p years 3",
        "conrad -p r 0.1 -p tau 0 -p M 0.5 -p replicates 50",
        "gatto_rinaldi -p spread 1 -p K 0.7 -p b 0.001 -p replicates 20",
        "kizner -p last_year 1980 -p production fox -p error additive -p forecast_years 30",
        (
            "policies -p R 0.05 -p sigma2 0 -p rho -0.5 -p P0 0.01 -p observation_error 0 -p years"
            " 2 -p replicates 20"
        ),
    ],
)
def test_edge_cases(command, tmp_path):
    assert main(["reproduce", *shlex.split(command), "--out", str(tmp_path)]) == 0
    (path,) = tmp_path.glob("data/derived/*.nc")
    for variable in fl.load(path).values():
        assert np.isfinite(variable).all()
    claims = pd.read_csv(tmp_path / "claims.csv")
    assert claims.empty or NOT_JUDGED in set(claims.note)

import pytest

import fishlib as fl
from fishlib.compendium.report import read_data


@pytest.fixture(scope="session")
def hake():
    table = read_data("raw/hake.csv")
    return fl.StockData(table.catch, table[["cpue"]])

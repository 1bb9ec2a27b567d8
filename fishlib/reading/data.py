"""A fishery's record: the catch of each year, and indices of abundance."""

import dataclasses
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishlib.checks import InputError, brief, require

FEWEST_POINTS = 5


@dataclass(frozen=True, eq=False)
class StockData:
    """`catch` and `indices` (a column each, NaN in a gap) over the same unbroken run of years.

    `notes` say how a file was read, and `warnings` what was guessed or left out. `standard_errors`
    are those of the log of each index, and NaN where none is known.
    """

    catch: pd.Series
    indices: pd.DataFrame
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    _: dataclasses.KW_ONLY
    standard_errors: pd.DataFrame = dataclasses.field(default_factory=pd.DataFrame)
    name: str = ""

    def __post_init__(self) -> None:
        if self.catch.empty:
            raise InputError("too few points: there are no years")
        require("catch", self.catch.to_numpy(), at_least=0)
        if np.any(np.diff(self.year) != 1) or not self.catch.index.equals(self.indices.index):
            raise InputError("catch and indices must share one unbroken, rising run of years")
        if not self.catch.any():
            raise InputError("every catch is zero, so nothing sets the size of the stock")
        if self.indices.columns.empty:
            raise InputError(f"too few points: no index has {FEWEST_POINTS} values")
        for name, index in self.indices.items():
            if index.count() < FEWEST_POINTS:
                raise InputError(f"too few points: index {brief(name)} needs {FEWEST_POINTS}")
            require(f"index {brief(name)}", index.dropna().to_numpy(), above=0)
        errors = self.standard_errors.reindex_like(self.indices).astype(float)
        require("a standard error", errors.fillna(0).to_numpy(), at_least=0)
        object.__setattr__(self, "standard_errors", errors)

    @property
    def year(self) -> np.ndarray:
        return self.catch.index.to_numpy()

    def until(self, year: int) -> "StockData":
        """The record as it stood at the end of `year`, less any index then too short."""
        indices = self.indices.loc[:year]
        long_enough = indices.loc[:, indices.count() >= FEWEST_POINTS]
        return dataclasses.replace(self, catch=self.catch.loc[:year], indices=long_enough)

"""A fishery's record: the catch of each year, and indices of abundance."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishlib.checks import InputError, brief, require, require_choice
from fishlib.display import GUESSED, Shown, Summary

FEWEST_POINTS = 5
SURVEY_ROWS = ["index", "standard error"]


@dataclass(frozen=True, eq=False, repr=False)
class StockData(Shown):
    """A fishery's record, as `read_stock` returns it or as you build it.

    Parameters
    ----------
    catch : Series
        The catch, over an unbroken run of years.
    indices : DataFrame
        Indices of abundance over the same years, with a column for each and NaN in a gap.
    notes, warnings : tuple of str
        How a file was read, and what was guessed or left out.
    standard_errors : DataFrame, optional
        Those of the log of each index, labelled as `indices` is, with NaN where unknown.
    name, unit : str
        The name of the stock and the unit of its catch, for titles and axes.
    next_survey : DataFrame, optional
        The indices of the year after the last catch, which only the state-space fit can use. It has
        their columns, and the rows "index" and "standard error".
    timing : dict, optional
        For any index, the fraction of the year that has passed when it is taken. The default is 0.
        Only the state-space fit uses it.
    """

    catch: pd.Series
    indices: pd.DataFrame
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    _: dataclasses.KW_ONLY
    standard_errors: pd.DataFrame = dataclasses.field(default_factory=pd.DataFrame)
    name: str = ""
    unit: str = ""
    next_survey: pd.DataFrame = dataclasses.field(default_factory=pd.DataFrame)
    timing: Mapping[str, float] = dataclasses.field(default_factory=dict)

    def __post_init__(self) -> None:
        if not isinstance(self.catch, pd.Series):
            raise InputError(f"catch must be a Series over the years, got {brief(self.catch)}")
        for name in ("indices", "standard_errors", "next_survey"):
            if not isinstance(getattr(self, name), pd.DataFrame):
                raise InputError(f"{name} must be a DataFrame, with a column for each index")
        if self.catch.empty:
            raise InputError("too few points: there are no years")
        require("catch", self.catch.to_numpy(), at_least=0)
        is_unbroken = self.year.dtype.kind in "iuf" and np.all(np.diff(self.year) == 1)
        if not is_unbroken or not self.catch.index.equals(self.indices.index):
            raise InputError("catch and indices must share one unbroken, rising run of years")
        if not self.catch.any():
            raise InputError("every catch is zero, so nothing sets the size of the stock")
        if self.indices.columns.empty:
            raise InputError(f"too few points: no index has {FEWEST_POINTS} values")
        for name, index in self.indices.items():
            if index.count() < FEWEST_POINTS:
                raise InputError(f"too few points: index {brief(name)} needs {FEWEST_POINTS}")
            require(f"index {brief(name)}", index.dropna().to_numpy(), above=0)
        self._require_labels_of_the_indices()
        errors = self.standard_errors.reindex_like(self.indices).astype(float)
        require("a standard error", errors.fillna(0).to_numpy(), at_least=0)
        object.__setattr__(self, "standard_errors", errors)
        for row in self.next_survey.index:
            require_choice("row of next_survey", row, SURVEY_ROWS)
        survey = self.next_survey.reindex(SURVEY_ROWS, columns=self.indices.columns).astype(float)
        require("the next survey", survey.loc["index"].fillna(1).to_numpy(), above=0)
        require("a standard error", survey.fillna(0).to_numpy(), at_least=0)
        object.__setattr__(self, "next_survey", survey)
        for name, fraction in self.timing.items():
            require(f"the timing of {brief(name)}", fraction, at_least=0, at_most=1)
            if np.ndim(fraction):
                raise InputError(f"the timing of {brief(name)} must be one number")

    def with_timing(self, timing: Mapping[str, float] | None) -> "StockData":
        """The record with these indices taken at these fractions of the year."""
        if not isinstance(timing, Mapping | None):
            raise InputError(
                f"timing must be a dict such as {{'survey': 0.5}}, got {brief(timing)}"
            )
        for name in timing or {}:
            require_choice("index", name, self.indices.columns)
        return dataclasses.replace(self, timing={**self.timing, **timing}) if timing else self

    def _require_labels_of_the_indices(self) -> None:
        """Values under other labels would be dropped. They may outlast an index that was."""
        for name in ("standard_errors", "next_survey"):
            table = getattr(self, name)
            if set(self.indices) <= set(table):
                continue
            strange = table.dropna(axis=1, how="all").columns.difference(self.indices.columns)
            if len(strange):
                raise InputError(
                    f"{name} has a column {brief(strange[0])}, which is not one of the indices,"
                    f" {brief(list(self.indices))}"
                )
        years = self.standard_errors.index
        if self.standard_errors.notna().any(axis=None) and not years.isin(self.year).any():
            raise InputError(f"standard_errors must be indexed by year, got {brief(list(years))}")

    @property
    def year(self) -> np.ndarray:
        """The years of the record."""
        return self.catch.index.to_numpy()

    @property
    def with_next_survey(self) -> pd.DataFrame:
        """The indices, with one more year if it has a survey."""
        survey = self.next_survey.loc[["index"]].set_axis([self.year[-1] + 1])
        if survey.isna().all(axis=None):
            return self.indices
        return pd.concat([self.indices, survey]).rename_axis(self.indices.index.name)

    @property
    def guess(self) -> str:
        """The warning that says what was guessed in reading a file, or "" if nothing was."""
        return next((text for text in self.warnings if text.startswith(GUESSED)), "")

    @property
    def unit_label(self) -> str:
        """The unit of catch and biomass, as an axis or a table gives it."""
        return self.unit or "catch units"

    def until(self, year: int) -> "StockData":
        """The record as it stood at the end of `year`, less any index then too short."""
        indices = self.indices.loc[:year]
        long_enough = indices.loc[:, indices.count() >= FEWEST_POINTS]
        survey = self.next_survey if year > self.year[-1] else pd.DataFrame()
        catch = self.catch.loc[:year]
        return dataclasses.replace(self, catch=catch, indices=long_enough, next_survey=survey)

    def _summary(self) -> Summary:
        every = [("catch", self.catch), *self.with_next_survey.items()]
        rows = []
        for _, series in every:
            given = series.dropna().astype(float)
            years = f"{given.index[0]}–{given.index[-1]}"
            rows.append((years, len(given), given.min(), given.max(), given.iloc[-1]))
        columns = ["years", "values", "least", "most", "last"]
        table = pd.DataFrame(rows, [str(name) for name, _ in every], columns)
        title = f"{self.name or 'A stock'}, with catch in {self.unit or 'unstated units'}"
        return Summary(title, table, warnings=self.warnings)

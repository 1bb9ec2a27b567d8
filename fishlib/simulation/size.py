"""The limits on an experiment, which can be checked before it is set up."""

from typing import NamedTuple

from fishlib.checks import InputError
from fishlib.simulation.draws import CHUNK

MOST_YEARS = 20_000
MOST_CELLS = 200_000
MOST_BYTES = 4e9
MOST_STOCK_YEARS = 2e11


class Size(NamedTuple):
    cells: int
    years: int
    replicates: int

    def __str__(self) -> str:
        return f"{self.cells:,} cells × {self.years:,} years × {self.replicates:,} replicates"

    @property
    def stock_years(self) -> int:
        return self.cells * self.years * self.replicates

    def require_for_simulate(self) -> None:
        self._require_shape()
        self.require_room(4 * self.stock_years, "sweep() keeps only summaries")

    def require_for_sweep(self) -> None:
        self._require_shape()
        if self.stock_years > MOST_STOCK_YEARS:
            raise InputError(
                f"too large: {self} is {self.stock_years:.1e} stock-years "
                f"({8 * self.stock_years / 1e9:,.0f} GB a variable, were it kept) and the limit "
                f"is {MOST_STOCK_YEARS:.0e}"
            )

    def require_room(self, values: int, advice: str) -> None:
        """Refuse a result of `values` numbers if it is too large for memory."""
        if 8 * values > MOST_BYTES:
            raise InputError(
                f"too large: {self} would need {8 * values / 1e9:,.1f} GB of memory and "
                f"the limit is {MOST_BYTES / 1e9:g} GB; {advice}"
            )

    def _require_shape(self) -> None:
        if self.years > MOST_YEARS:
            raise InputError(
                f"years is too large: {self} would need {self.years * CHUNK * 64 / 1e9:,.1f} GB "
                f"of memory a block; the limit is {MOST_YEARS:,} years"
            )
        if self.cells > MOST_CELLS:
            raise InputError(f"too large: {self}; the limit is {MOST_CELLS:,} cells")

"""An adoption curve: who had adopted by when."""

from dataclasses import dataclass

import numpy as np

from benes_lib.core import checks
from benes_lib.core.results import Array, Result


@dataclass(frozen=True, kw_only=True, eq=False)
class AdoptionData(Result):
    """The fraction of a population that had adopted by each time.

    Parameters
    ----------
    t : array, shape (n,)
        Increasing times: the end of each period.
    fraction : array, shape (n,)
        The cumulative fraction that had adopted by each time.
    population : int, optional
        The number of people, adopters or not. None when only fractions are known.
    time_unit : str
        What ``t`` measures, for the label of an axis.
    source : str
        Where the data come from, and whom to credit.
    """

    t: Array
    fraction: Array
    population: int | None = None
    time_unit: str = "period"
    source: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "t", np.array(self.t, dtype=float))
        object.__setattr__(self, "fraction", np.array(self.fraction, dtype=float))
        if self.population is not None:
            size = checks.integer("population", self.population, at_least=1)
            object.__setattr__(self, "population", size)
        super().__post_init__()

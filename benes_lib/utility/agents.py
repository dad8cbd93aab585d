"""Model 3 as agents: the plan of a simulation, and its result."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benes_lib.core.ensemble import NetworkEnsemble
from benes_lib.core.network_plans import NetworkPlan
from benes_lib.core.results import Array
from benes_lib.utility.preferences import Preferences

_MAX_STEPS = 1e15  # Steps are counted in floats, which are exact this far.


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class UtilityEnsemble(NetworkEnsemble):
    """Runs of Model 3. Besides ``S``, ``I``, ``SS``, ``SI`` and ``II``, they count rewirings.

    Attributes
    ----------
    rewirings : ndarray of int, shape (runs, len(t))
        How many links have been moved so far.
    rewirings_per_edge : ndarray, shape (runs, len(t))
        The same, divided by the number of links.
    rewired_II_to_SI, rewired_SI_to_II : ndarray of int, shape (runs, len(t))
        Those moved by infected agents, by the kind of link given up and the kind made.
    rewired_SS_to_SI, rewired_SI_to_SS : ndarray of int, shape (runs, len(t))
        Those moved by susceptible agents.
    """

    rewirings: NDArray[np.int64]
    rewirings_per_edge: Array
    rewired_II_to_SI: NDArray[np.int64]
    rewired_SI_to_II: NDArray[np.int64]
    rewired_SS_to_SI: NDArray[np.int64]
    rewired_SI_to_SS: NDArray[np.int64]


@dataclass(frozen=True, kw_only=True, eq=False)
class UtilityPlan(NetworkPlan):
    """The arguments of ``Utility.simulate``."""

    columns = 8

    beta: float
    preferences: Preferences | None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.t[-1] > _MAX_STEPS:
            raise ValueError(f"t must be at most {_MAX_STEPS:g} steps; got {self.t[-1]:g}")

    @property
    def slack(self) -> int:
        return 0 if self.preferences is None else 4

    def kernel(self) -> tuple[Callable[..., int], np.dtype[Any], tuple[Any, ...]]:
        from benes_lib.utility.kernel import STATE, advance

        hazard = -math.log1p(-self.beta) if 0 < self.beta < 1 else math.inf if self.beta else 0.0
        preferences = self.preferences or Preferences()
        eq5 = bool(preferences.infected_assortative(beta=self.beta))
        eq6 = map(float, preferences.susceptible_rule(beta=self.beta))
        return advance, STATE, (hazard, self.preferences is not None, (eq5, *eq6))

    def assemble(self, counts: NDArray[np.int64], ended: Array) -> UtilityEnsemble:
        rewirings = counts[..., 4:].sum(axis=-1)
        return UtilityEnsemble(
            **self.shared_fields(counts, ended),
            rewirings=rewirings,
            rewirings_per_edge=rewirings / max(self.population.E, 1),
            rewired_SI_to_SS=counts[..., 4].copy(),
            rewired_SS_to_SI=counts[..., 5].copy(),
            rewired_II_to_SI=counts[..., 6].copy(),
            rewired_SI_to_II=counts[..., 7].copy(),
        )

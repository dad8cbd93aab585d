"""How often ``compare_laws`` is right, measured on simulated populations whose law is known."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from importlib.resources import files
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from benes_lib.connectivity.model import Connectivity
from benes_lib.core import checks
from benes_lib.evidence.adoption import AdoptionData
from benes_lib.evidence.comparison import compare_laws
from benes_lib.evidence.laws import LAWS

__all__ = ["load_confusion", "measure_confusion"]

SIZES = (100, 1_000, 10_000, 100_000)
# The record stops at the first count that shows this percentage; 100 is the whole record.
SEEN = (90, 99, 100)
RUNS = 100
SEED = 2  # the method's thresholds were chosen on seed 1
_BETA, _I0 = 0.5, 0.02
_PERIOD = 0.2


@dataclass(frozen=True)
class Scenario:
    """A population to simulate, and the law by which it ends."""

    truth: str
    settings: dict[str, Any] = field(default_factory=dict)
    network: Callable[[int, int], nx.Graph] | None = None  # (size, seed) -> graph
    periods: int = 150

    def model(self, size: int, seed: int) -> Connectivity:
        if self.network is None:
            return Connectivity(beta=_BETA, N=size, **self.settings)
        return Connectivity(beta=_BETA, delta=0, network=self.network(size, seed))


def _lattice(size: int, seed: int) -> nx.Graph:
    rows = max(n for n in range(1, math.isqrt(size) + 1) if size % n == 0)
    return nx.grid_2d_graph(rows, size // rows, periodic=True)


_CONTINUOUS = {"links": "continuous"}

# Each law has three settings: the sparse network of the paper's Figure 1; one twice as dense, where
# the ordinary part of the hazard is larger; and a hard case, with a weak or a late signature.
SCENARIOS = {
    "stalling, sparse": Scenario("stalling", {"k0": 3, "delta": 0.5}),
    "stalling, dense": Scenario("stalling", {"k0": 6, "delta": 0.5}),
    "stalling, hard": Scenario("stalling", {"k0": 3, "delta": 2, "alpha": 0.1}),
    "exponential, sparse": Scenario("exponential", {"k0": 3, "delta": 1}),
    "exponential, dense": Scenario("exponential", {"k0": 6, "delta": 1}),
    # This one is over by t = 10, and would go on making links at great cost.
    "exponential, hard": Scenario(
        "exponential", {"k0": 3, "delta": 2, "alpha": 0.5, **_CONTINUOUS}, periods=50
    ),
    "double-exponential, sparse": Scenario("double-exponential", {"k0": 3, "delta": 2}),
    "double-exponential, dense": Scenario("double-exponential", {"k0": 6, "delta": 2}),
    "double-exponential, hard": Scenario("double-exponential", {"k0": 3, "delta": 1.5}),
    "finite-time, sparse": Scenario("finite-time", {"k0": 3, "delta": 2, **_CONTINUOUS}),
    "finite-time, dense": Scenario("finite-time", {"k0": 6, "delta": 2, **_CONTINUOUS}),
    "finite-time, hard": Scenario("finite-time", {"k0": 3, "delta": 0.5, **_CONTINUOUS}),
    # No new links. The last three are the networks on which an ordinary hazard rises for longest.
    "random, sparse": Scenario("ordinary", {"k0": 3, "delta": 0}),
    "random, dense": Scenario("ordinary", {"k0": 6, "delta": 0}),
    "hubs": Scenario("ordinary", network=lambda n, seed: nx.barabasi_albert_graph(n, 2, seed)),
    "regular": Scenario("ordinary", network=lambda n, seed: nx.random_regular_graph(3, n, seed)),
    "small world": Scenario(
        "ordinary", network=lambda n, seed: nx.watts_strogatz_graph(n, 4, 0.1, seed)
    ),
    "lattice": Scenario("ordinary", network=_lattice),
}


def load_confusion() -> pd.DataFrame:
    """Load the stored measurement: every scenario, at four sizes, with 100 runs of each.

    Returns
    -------
    pandas.DataFrame
        The rows of ``measure_confusion``, for populations of 100 to 100,000.

    Examples
    --------
    >>> sorted(set(load_confusion().population))
    [100, 1000, 10000, 100000]
    """
    with files("benes_lib.evidence").joinpath("confusion.csv").open(encoding="utf-8") as file:
        return pd.read_csv(file)


def measure_confusion(
    scenario: str, *, population: int, runs: int = RUNS, seed: int = SEED
) -> pd.DataFrame:
    """Simulate one scenario, and count what ``compare_laws`` makes of the runs.

    Parameters
    ----------
    scenario : str
        A name from the ``scenario`` column of ``load_confusion()``.
    population : int
        The number of agents: even, and at least 20.
    runs, seed : int
        The defaults give the stored rows.

    Returns
    -------
    pandas.DataFrame
        One row for each value of ``seen``: a record cut when 90% have adopted, cut at 99%, or
        whole (100). A column for each law counts the runs in which it fitted best; ``refused``
        counts curves too short to fit. ``right`` counts the runs whose best law was the true one,
        taking logistic and Bass as exponential, which is how they end (for an ordinary epidemic,
        any law but the two superexponential ones). ``claimed`` counts claims of superexponential
        fixation, and ``undecided`` the verdicts that leave more than one law standing.

    Raises
    ------
    ValueError
        If the scenario is unknown, or a number is out of range.

    Examples
    --------
    >>> measure_confusion("random, sparse", population=200, runs=3).claimed.tolist()
    [0, 0, 0]
    """
    case = SCENARIOS[checks.one_of("scenario", scenario, list(SCENARIOS))]
    size = checks.integer("population", population, at_least=20)
    if size % 2:
        raise ValueError(f"population must be even; got {population!r}")
    seed = checks.integer("seed", seed)
    t = _PERIOD * np.arange(case.periods + 1)
    curves = case.model(size, seed).simulate(t, I0=_I0, runs=runs, seed=seed).I
    columns = [law.name for law in LAWS] + ["refused", "right", "claimed", "undecided"]
    rows = []
    for seen in SEEN:
        tally = Counter(mark for curve in curves for mark in _marks(curve, size, seen, case.truth))
        labels = {"scenario": scenario, "truth": case.truth, "population": size, "seen": seen}
        rows.append({**labels, "runs": len(curves), **{name: tally[name] for name in columns}})
    return pd.DataFrame(rows)


def _marks(curve: np.ndarray, size: int, seen: int, truth: str) -> Iterator[str]:
    """Yield the name of each column to which this run adds one."""
    fraction = curve[: np.searchsorted(curve, seen / 100 - 1e-12) + 1]
    data = AdoptionData(
        t=_PERIOD * np.arange(fraction.size, dtype=np.float64), fraction=fraction, population=size
    )
    try:
        fits = compare_laws(data)
    except ValueError:
        yield "refused"
        return
    best = fits[0].law
    yield best
    accepted = {
        "exponential": ["exponential", "logistic", "bass"],
        "ordinary": [law.name for law in LAWS if not law.superexponential],
    }
    if best in accepted.get(truth, [truth]):
        yield "right"
    if fits.superexponential:
        yield "claimed"
    if len(fits.plausible) > 1:
        yield "undecided"

"""The chance that an agent with a random neighbourhood rewires, in each direction.

Each function takes the mean numbers of neighbours. Those for susceptibles also take Eq. 6 as
``A I_n + B S_n < limit``, and return the chances of (SS to SI, SI to SS).
"""

import math
from functools import lru_cache

import numpy as np
from scipy.special import betainc, gammaln, pdtrc

from benes_lib.core.results import Array


def poisson_any(unwanted: float, wanted: float) -> float:
    """Return the chance of having a neighbour to drop, when the counts are Poisson."""
    return -math.expm1(-unwanted)


def binomial_any(unwanted: float, wanted: float) -> float:
    """Return the same chance when everyone has the mean degree: 1 - (1 - alpha)^k."""
    if unwanted == 0 or wanted == 0:
        return float(unwanted > 0)
    return -math.expm1(-(unwanted + wanted) * math.log1p(unwanted / wanted))


@lru_cache(maxsize=64)
def _counts(first: int, last: int) -> tuple[Array, Array]:
    counts = np.arange(first, last, dtype=float)
    return counts, gammaln(counts + 1)


@lru_cache(maxsize=64)
def _cutoffs(first: int, last: int, A: float, B: float, limit: float) -> tuple[Array, Array]:
    """For each S_n, return the I_n above which the choice changes, or 0 if it is negative.

    Also return 1 where an agent with no infected neighbour is disassortative.
    """
    room = limit - B * _counts(first, last)[0]
    with np.errstate(over="ignore"):
        if A > 0:  # assortative up to and including the cutoff
            cutoff = np.ceil(room / A) - 1
        elif A < 0:  # assortative above the cutoff
            cutoff = np.floor(room / A)
        else:
            cutoff = np.where(room > 0, np.inf, 0)
    return np.clip(cutoff, 0, 1e100), (room <= 0).astype(float)


def poisson_susceptible(
    infected: float, susceptible: float, A: float, B: float, limit: float
) -> tuple[float, float]:
    """Sum over S_n; for each, the rule cuts the independent Poisson I_n in two."""
    susceptible = max(susceptible, 1e-300)
    spread = 7 * math.sqrt(susceptible) + 6
    first, last = 8 * int(max(susceptible - spread, 0) / 8), 8 * int((susceptible + spread) / 8 + 1)
    S_n, log_factorial = _counts(first, last)
    weight = np.exp(S_n * math.log(susceptible) - susceptible - log_factorial)
    cutoff, seeks_first = _cutoffs(first, last, A, B, limit)

    # The chances of choosing each way and having at least one infected neighbour.
    above = pdtrc(cutoff, infected)
    up_to = -math.expm1(-infected) - above
    assortative, disassortative = (up_to, above) if A >= 0 else (above, up_to)
    to_susceptible = weight.dot(assortative)
    if first == 0:
        weight[0] = 0  # There is no susceptible neighbour to drop.
    to_infected = weight.dot(disassortative) + math.exp(-infected) * weight.dot(seeks_first)
    return float(to_infected), float(to_susceptible)


def _binomial_between(low: float, high: float, degree: int, p: float) -> float:
    """Return P(low <= X <= high) for X binomial."""

    def at_least(j: float) -> float:
        return 1.0 if j <= 0 else 0.0 if j > degree else float(betainc(j, degree - j + 1.0, p))

    return at_least(low) - at_least(high + 1) if low <= high else 0.0


def binomial_susceptible(
    infected: float, susceptible: float, A: float, B: float, limit: float
) -> tuple[float, float]:
    """Give everyone the mean degree, mixing its floor and its ceiling."""
    mean = infected + susceptible
    if mean == 0:
        return 0.0, 0.0
    p, floor = infected / mean, math.floor(mean)
    to_infected = to_susceptible = 0.0
    for k, weight in ((floor, 1 - (mean - floor)), (floor + 1, mean - floor)):
        # With S_n = k - I_n, the rule is slope * I_n < room.
        slope, room = A - B, limit - B * k
        edge = min(max(room / slope if slope else math.inf if room > 0 else -1, -1), k + 1)
        if slope >= 0:
            assortative, disassortative = (0, math.ceil(edge) - 1), (math.ceil(edge), k)
        else:
            assortative, disassortative = (math.floor(edge) + 1, k), (0, math.floor(edge))
        low, high = disassortative
        to_infected += weight * _binomial_between(low, min(high, k - 1), k, p)
        low, high = assortative
        to_susceptible += weight * _binomial_between(max(low, 1), high, k, p)
    return to_infected, to_susceptible

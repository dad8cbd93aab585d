"""What Model 1 yields without integration."""

import math
from typing import TYPE_CHECKING

import numpy as np

from benes_lib.core.results import Array
from benes_lib.fitness.equations import moran_rates

if TYPE_CHECKING:
    from benes_lib.fitness.model import Fitness
    from benes_lib.fitness.moran import Moran


def log_Z_bound(model: "Fitness", t: Array, S0: float, I0: float) -> Array:
    """Return the logarithm of Eq. 3, with its factor I(0) restored."""
    growth = 1 + model.s
    with np.errstate(over="ignore", divide="ignore"):
        log_odds = np.log(I0) - np.log(S0) + model.s * t
        if model.beta * I0 > 0:
            log_odds += model.beta * I0 * (np.expm1(growth * t) / growth)
    return -np.logaddexp(0, log_odds)


def _log_gamma(model: "Moran") -> float:
    return math.log1p(model.s + model.beta * (model.N + 1) / model.N)


def _log_scale(model: "Moran", n: Array) -> Array:
    """Return ln(1 + 1/gamma + ... + 1/gamma^(n-1)), with the largest term factored out."""
    g = _log_gamma(model)
    if g == 0:
        return np.log(n)
    return max(-g, 0) * (n - 1) + np.log(np.expm1(-abs(g) * n) / math.expm1(-abs(g)))


def fixation_probability(model: "Moran", n0: int) -> float:
    """Return (1 - gamma^-n0) / (1 - gamma^-N)."""
    if n0 == 0:
        return 0.0
    start, end = _log_scale(model, np.array([n0, model.N], dtype=float))
    return math.exp(start - end)


def mean_time(model: "Moran", n0: int, *, given_fixation: bool) -> float:
    """Add up the mean time spent at each number of carriers from 1 to N - 1."""
    N = model.N
    if n0 in (0, N):
        return math.inf if given_fixation and n0 == 0 else 0.0
    n = np.arange(1, N)
    scale = np.concatenate([[-np.inf], _log_scale(model, np.arange(1.0, N + 1))])
    low, high = np.minimum(n, n0), np.maximum(n, n0)
    log_rises = scale[low] + scale[N - high] - scale[N] - _log_gamma(model) * (high - n)
    if given_fixation:
        log_rises += scale[1:N] - scale[n0]
    gain, _ = moran_rates(model)
    return float(np.sum(np.exp(log_rises) / gain[1:N]))

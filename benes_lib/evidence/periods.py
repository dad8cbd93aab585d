"""A stretch of an adoption curve, cut into periods, and how far a law's predictions miss it."""

from functools import cached_property

import numpy as np
from scipy.special import gammaln, xlogy

from benes_lib.core.results import Array

_TINY = 1e-12
_MOST_OBSERVATIONS = 300


class Periods:
    """Observations of S, the share not yet adopting, at times ``t``.

    Cell 0 is everything before ``t[0]``, and cell i the period that ends at ``t[i]``. A law
    predicts the fall of ln S in each cell; given those left at its start, cells are independent.
    ``step`` is the rounding of S.
    """

    def __init__(self, t: Array, S: Array, population: int | None, step: float) -> None:
        if t.size > _MOST_OBSERVATIONS:
            keep = _spread(t, S)
            t, S = t[keep], S[keep]
        self.t, self.S, self.population, self.step = t, S, population, step
        self.elapsed = t - t[0]
        self.after = S * (population or 1)
        self.before = np.concatenate([[population or 1], self.after[:-1]])
        self.new = self.before - self.after
        # Zero counts become tiny ones, whose terms in the deviance have the same limit.
        self._new, self._after = np.maximum(self.new, _TINY), np.maximum(self.after, _TINY)
        self._log_staying = np.log(self._after / self.before)

    def residuals(self, falls: Array) -> Array:
        """The misfit in each cell; the squares add up to the deviance, or to the sum of squares."""
        falls = np.maximum(falls, 1e-30)
        expected = -self.before * np.expm1(-falls)
        if self.population is None:
            return (self.new - expected) / self._spread_of_fractions
        adopting, staying = np.log(self._new / expected), self._log_staying + falls
        half = self._new * (adopting + np.expm1(-adopting))
        half += self._after * (staying + np.expm1(-staying))
        return np.copysign(np.sqrt(2 * np.abs(half)), adopting - staying)

    def moments(self, falls: Array) -> tuple[Array, Array]:
        """The mean and variance of the new adopters in each cell, up to the dispersion."""
        expected = -self.before * np.expm1(-np.maximum(falls, 1e-30))
        if self.population is None:
            return expected, self._spread_of_fractions**2
        return expected, np.maximum(expected * np.exp(-falls), _TINY)

    @cached_property
    def _spread_of_fractions(self) -> Array:
        """The same weights for every law: binomial in form, with a floor for the rounding."""
        rate = np.pad(self.new[1:] / np.diff(self.t), 1, mode="edge")
        typical = np.convolve(rate, np.ones(3) / 3, mode="valid") * np.diff(self.t)
        typical = np.minimum(np.concatenate([self.new[:1], typical]), self.before)
        return np.sqrt(typical * self.after / self.before + 3 * self.step)

    @property
    def perfect_score(self) -> float:
        """-2 ln L of a law that predicts every count exactly; 0 for least squares."""
        if self.population is None:
            return 0.0
        ways = gammaln(self.before + 1) - gammaln(self.new + 1) - gammaln(self.after + 1)
        chance = sum(xlogy(n, n / self.before) for n in (self.new, self.after))
        return float(-2 * (ways + chance).sum())

    def roughness(self, *, last: int) -> tuple[float, int]:
        """Estimate the dispersion, with no law assumed, from the ``last`` well-filled periods.

        Third differences remove any smooth trend from the logarithm of the hazard, and the median
        ignores a sharp corner. Returns the estimate and the number of differences behind it.
        """
        least = 5 * (1 if self.population else self.step)
        used = 1 + np.flatnonzero((self.new[1:] >= least) & (self.after[1:] >= least))[-last:]
        if used.size < 4:
            return 0.0, 0
        length = self.t[used] - self.t[used - 1]
        fall = np.log(self.before[used] / self.after[used])
        variance = self.new[used] / (self.before[used] * self.after[used] * fall**2)
        runs = np.arange(used.size - 3)[:, None] + np.arange(4)
        middle = (self.t[used] - length / 2)[runs]
        gaps = (middle[:, :, None] - middle[:, None, :]) / length.mean()
        weights = 1 / (gaps + np.eye(4)).prod(axis=2)
        third = (weights * np.log(fall / length)[runs]).sum(axis=1)
        squares = third**2 / (weights**2 * variance[runs]).sum(axis=1)
        return float(np.median(squares)) / 0.455, len(runs)  # 0.455: the median of chi-squared


def _spread(t: Array, S: Array) -> np.ndarray:
    """Choose observations that cover time, S and ln S evenly; the periods between them merge."""
    axes = (t, -S, -np.log(np.maximum(S, S[S > 0].min() / 2)))
    path = sum((axis - axis[0]) / (np.ptp(axis) or 1) for axis in axes)
    chosen = np.searchsorted(path, np.linspace(0, np.max(path), _MOST_OBSERVATIONS))
    return np.unique(chosen.clip(max=t.size - 1))

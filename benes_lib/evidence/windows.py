"""Choose the stretch of a curve on which the laws are compared, and measure its noise."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from benes_lib.core import checks
from benes_lib.core.results import Array
from benes_lib.evidence.adoption import AdoptionData
from benes_lib.evidence.fitting import Optimum, fit_all
from benes_lib.evidence.periods import Periods

_FEWEST_PERIODS = 3
# A window is narrowed while the best law fails a test of fit at this level, ...
_REJECTION = 0.02
# ... to the last 50%, 20%, 10%, 5%, ... of the adopters, but never to fewer people or periods than:
_SHARES = [digit * 10.0**-power for power in range(1, 10) for digit in (5, 2, 1)]
_NARROWEST_PEOPLE, _NARROWEST_PERIODS = 30, 4
# Below this, 1 - fraction is mostly the round-off of a float.
_FINEST_STEP = 1e-13


@dataclass(frozen=True)
class Window:
    """All six laws fitted to the same periods."""

    periods: Periods
    optima: list[Optimum]
    adequate: bool  # whether the best law passes the test of fit
    dispersion: float  # the variance of the data over the variance that the weights assume
    freedom: float  # the degrees of freedom of that estimate; inf if the noise is binomial


def fit_window(data: AdoptionData, limits: Any) -> Window:
    """Fit the laws between the given limits, or else on the widest tail that one of them fits."""
    t, S, step = _informative(data)
    if limits is None:
        first, stop = max(int(np.sum(S == 1)) - 1, 0), t.size
    else:
        first, stop = _indices(limits, t)
    where = "data" if limits is None else f"window={limits!r}"
    if stop - first <= _FEWEST_PERIODS:
        raise ValueError(
            f"{where} must hold at least {_FEWEST_PERIODS + 1} observations made while adoption "
            f"was under way; got {max(stop - first, 0)}"
        )
    if S[first] == S[stop - 1]:
        raise ValueError(f"{where} must show somebody adopting; got {1 - S[first]:g} throughout")

    whole = Periods(t[:stop], S[:stop], data.population, step)
    for start in _starts(S, first, data.population) if limits is None else [first]:
        window = _fit(Periods(t[start:stop], S[start:stop], data.population, step), whole)
        if window.adequate:
            break
    return window


def _informative(data: AdoptionData) -> tuple[Array, Array, float]:
    """Return t, S and the rounding of S, up to the last observation that says something."""
    S, step = 1 - data.fraction, _rounding(data.fraction)
    if data.population is not None:
        S = np.rint(S * data.population) / data.population
    if data.population is not None and step * data.population <= 10:
        stop = np.count_nonzero(S) + 1
    else:  # a rounded 100% does not mean that nobody is left
        stop = np.count_nonzero(1.5 * step < S)
    return data.t[:stop], S[:stop], step


def _rounding(fraction: Array) -> float:
    """The step in which the fractions move: a power of ten, or one person's share."""
    rises = np.diff(fraction)
    smallest = rises[rises > 0].min(initial=0.01)
    decimals = [10.0**-digits for digits in range(2, 11)]
    for step in sorted([*decimals, *(smallest / np.arange(1, 6))], reverse=True):
        steps = fraction / step
        if step > 1e-11 and np.abs(steps - np.rint(steps)).max() < 1e-4:
            return float(step)
    return _FINEST_STEP


def _indices(limits: Any, t: Array) -> tuple[int, int]:
    if not isinstance(limits, tuple | list | np.ndarray) or len(limits) != 2:
        raise ValueError(f"window must be (start, end), two times or None; got {limits!r}")
    start, end = (
        default if limit is None else checks.number("each end of window", limit)
        for limit, default in zip(limits, (-math.inf, math.inf), strict=True)
    )
    if start >= end:
        raise ValueError(f"window must start before it ends; got {limits!r}")
    slack = 1e-6 * np.diff(t).min(initial=1)  # so that 0.3 finds 0.1 + 0.2
    return int(np.searchsorted(t, start - slack)), int(np.searchsorted(t, end + slack))


def _starts(S: Array, first: int, population: int | None) -> Iterator[int]:
    """Yield the first observation of ever narrower tails."""
    yield first
    to_come = S - S[-1]
    enough = to_come * population >= _NARROWEST_PEOPLE if population else to_come > 0
    latest = min(int(enough.sum()), S.size - _NARROWEST_PERIODS) - 1
    starts = {min(int(np.argmax(to_come <= share * to_come[first])), latest) for share in _SHARES}
    yield from sorted(start for start in starts if start > first)


def _fit(periods: Periods, whole: Periods) -> Window:
    optima = fit_all(periods)
    # A short window can look smooth by luck, so the periods just before it have a say too.
    rough, differences = whole.roughness(last=max(periods.t.size, 15))
    if periods.population is None:
        noise = max(rough, periods.step / 10, 1e-13)
    else:
        noise = rough if differences >= 6 and rough > 1 + 8 / math.sqrt(differences) else 1.0
    best = min(optima, key=lambda optimum: optimum.misfit / noise + 2 * optimum.law.size)
    adequate = best.p_value(noise) > _REJECTION
    scatter, freedom = best.pearson()
    freedom = max(freedom, 1)
    if periods.population is not None and adequate and noise == 1:
        return Window(periods, optima, adequate, 1.0, math.inf)
    return Window(periods, optima, adequate, max(noise, scatter / freedom), freedom)

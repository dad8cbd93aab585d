"""Integration of autonomous ODEs with LSODA, which notices stiffness by itself."""

import math
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from benes_lib.core.results import Array

MAX_STEPS = 100_000  # between two reported times; past it the solver gives up


def capped_exp(x: float) -> float:
    """Return ``exp(x)``, held below overflow: a solver's trial step may land anywhere."""
    return math.exp(x) if x < 300 else math.exp(300)


def integrate(
    slopes: Callable[[Array, float], Any],
    start: Sequence[float] | Array,
    t: Array,
    *,
    rate: float,
    rtol: float = 1e-10,
    atol: float | Sequence[float] = 1e-12,
    **options: Any,
) -> Array:
    """Integrate from ``start`` at time 0, and return shape ``(len(start), len(t))``.

    ``rate`` is the size of the fastest rate at the start. It sets the first step, which LSODA
    would otherwise guess from ``t[0]``, badly if that is very large or very small.
    Other ``options`` go to ``odeint``. Raises RuntimeError if the integration fails.
    """
    if t[-1] == 0 or rate == 0:
        return np.repeat(np.array(start, dtype=float)[:, None], len(t), axis=1)
    grid = t if t[0] == 0 else np.concatenate([[0.0], t])
    first_step = min(1e-6 / rate, max(float(t[-1]), 1e-100))
    with warnings.catch_warnings():
        warnings.simplefilter("error", ODEintWarning)
        try:
            states = odeint(
                slopes,
                start,
                grid,
                rtol=rtol,
                atol=atol,
                h0=first_step,
                mxstep=MAX_STEPS,
                **options,
            )
        except ODEintWarning as failure:
            reason = str(failure).partition(" Run with")[0]
            raise RuntimeError(f"the solver failed before t={t[-1]:g}: {reason}") from None
    if not np.isfinite(states).all():
        raise RuntimeError(f"the solver overflowed before t={t[-1]:g}")
    return np.ascontiguousarray(states[-len(t) :].T)

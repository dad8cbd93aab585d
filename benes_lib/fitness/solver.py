"""Numerical solution of Model 1, in variables that neither overflow nor underflow.

The whole population T = S + I and the log odds z = ln(I/S) obey

    d ln T/dt = 1 + s I/T,        dz/dt = (1+s)p - 1 + beta T - (1+s)(1-p) e^z.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

from benes_lib.core.integrate import capped_exp, integrate
from benes_lib.core.results import Array
from benes_lib.fitness import equations
from benes_lib.fitness.results import FitnessSolution

if TYPE_CHECKING:
    from benes_lib.fitness.model import Fitness
    from benes_lib.fitness.moran import Moran

# Once beta*T is this large, S follows its moving equilibrium to within rounding error.
_LOG_MAX_MIXING = math.log(1e12)


def solve(model: "Fitness", t: Array, S0: float, I0: float) -> FitnessSolution:
    """Solve Eq. 1."""
    beta, s, p = model.beta, model.s, model.p
    leak = (1 + s) * (1 - p)
    with np.errstate(over="ignore", divide="ignore"):
        log_beta = np.log(beta)
        if I0 == 0 or (p == 1 and (beta == 0 or S0 == 0)):
            log_S, log_I = np.log(S0) + t, np.log(I0) + (1 + s) * t
            growth_S = np.full_like(t, S0 > 0)
        elif p == 1:
            log_S, log_I = _perfect_inheritance(model, t, S0, I0)
            growth_S = 1 - np.exp(log_beta + log_I)
        else:
            log_S, log_I, growth_S = _imperfect_inheritance(model, t, S0, I0)
        if t[0] == 0:
            log_S[0], log_I[0] = np.log(S0), np.log(I0)
            if leak * I0 > 0:
                growth_S[0] = 1 - beta * I0 + leak * np.divide(I0, S0)
        growth_I = (1 + s) * p + np.exp(log_beta + log_S) if I0 > 0 else np.zeros_like(t)
        return FitnessSolution(
            t=t,
            S=np.exp(log_S),
            I=np.exp(log_I),
            log_S=log_S,
            log_I=log_I,
            log_Z=-np.logaddexp(0, log_I - log_S),
            growth_S=growth_S,
            growth_I=growth_I,
        )


def _perfect_inheritance(model: "Fitness", t: Array, S0: float, I0: float) -> tuple[Array, Array]:
    """With p = 1, z = z0 + s t + X for the exposure X = beta * (the integral of T).

    X overflows, so follow k = ln(beta T / (1 + X)), which settles to a constant.
    """
    s, log_beta = model.s, math.log(model.beta)
    z0, log_T0 = math.log(I0) - math.log(S0), math.log(S0 + I0)

    def slopes(state: Array, time: float) -> tuple[float, float]:
        log_T, k = state.tolist()
        log_exposure = log_beta + log_T - k
        z = z0 + s * time + capped_exp(log_exposure) - 1
        growth = 1 + s / (1 + capped_exp(-z))
        return growth, growth - capped_exp(k)

    rate = 2 + s + model.beta * (S0 + I0)
    log_T, k = integrate(slopes, [log_T0, log_beta + log_T0], t, rate=rate, rtol=1e-11)
    z = z0 + s * t + np.expm1(log_beta + log_T - k)
    return log_T - np.logaddexp(0, z), log_T - np.logaddexp(0, -z)


def _imperfect_inheritance(
    model: "Fitness", t: Array, S0: float, I0: float
) -> tuple[Array, Array, Array]:
    """With p < 1, follow q = z + ln(leak / (1 + beta T)), which settles to a constant."""
    beta, s, p = model.beta, model.s, model.p
    leak = (1 + s) * (1 - p)
    log_beta, log_leak = float(np.log(beta)), math.log(leak)
    rate = 2 + s + beta * (S0 + I0)
    # Births fill an empty S at once. Start it where they bring it in a negligible time.
    log_S0 = max(float(np.log(S0)), log_leak + math.log(I0) + math.log(1e-12 / rate))
    log_T0 = math.log(S0 + I0)
    q0 = math.log(I0) - log_S0 + log_leak - float(np.logaddexp(0, log_beta + log_T0))
    log_cap = _LOG_MAX_MIXING + math.log(rate)

    def slopes(state: Array, _: float) -> tuple[float, float]:
        log_T, q = state.tolist()
        log_mixing = log_beta + log_T
        mixing = math.exp(min(log_mixing, log_cap))
        z = q - log_leak + math.log1p(mixing) + max(log_mixing - log_cap, 0)
        growth = 1 + s / (1 + capped_exp(-z))
        relaxation = (1 + mixing) * math.expm1(min(q, 100))
        return growth, (1 + s) * p - 2 - relaxation - growth * mixing / (1 + mixing)

    log_T, q = integrate(slopes, [log_T0, q0], t, rate=rate * (1 + math.exp(q0)), rtol=1e-11)
    log_mixing = log_beta + log_T
    log_infected_share = -np.logaddexp(0, log_leak - q - np.logaddexp(0, log_mixing))
    log_S = log_infected_share + log_leak - q - np.logaddexp(-log_T, log_beta)
    log_I = log_infected_share + log_T

    # The slope of ln S is 1 - beta I + leak I/S. Late on, two huge terms cancel in it, and
    # the slope of the moving equilibrium S = leak I / (beta I - 1) is the more accurate.
    force = np.exp(np.minimum(log_beta + log_I, 300))
    direct = 1 - force + np.exp(np.minimum(log_leak + log_I - log_S, 300))
    settled = (force > 1e4 * (2 + s)) & (np.abs(q) < 1e-3)
    return log_S, log_I, np.where(settled, -(1 + s) / np.maximum(force - 1, 1), direct)


def moran_distribution(model: "Moran", t: Array, n0: int) -> Array:
    """Solve the master equation, whose Jacobian is constant and tridiagonal."""
    gain, loss = equations.moran_rates(model)
    bands = np.stack([loss, -(gain + loss), gain])
    start = np.zeros(model.N + 1)
    start[n0] = 1
    p = integrate(
        lambda p, _: equations.master_equation(p, gain, loss),
        start,
        t,
        rate=float(gain[n0] + loss[n0]),
        rtol=1e-9,
        atol=1e-13,
        Dfun=lambda p, _: bands,
        ml=1,
        mu=1,
    )
    return np.clip(p.T, 0, 1)

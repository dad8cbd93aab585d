"""What Model 2 yields without integration: formulae, and roots of single equations."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.optimize import brentq

from benes_lib.connectivity.equations import aim, initial_links
from benes_lib.connectivity.results import FixationLaw

if TYPE_CHECKING:
    from benes_lib.connectivity.model import Connectivity


def threshold(model: "Connectivity") -> float:
    """Return r / (tau + sqrt(k0 + tau^2)), in the form that does not cancel."""
    if model.links == "continuous" and model.delta > 0:
        return 0.0
    tau = (model.k0 + model.delta - 1) / 2
    root = math.hypot(math.sqrt(model.k0), tau)
    if tau > 0:
        return model.r / (tau + root)
    return model.r * (root - tau) / model.k0 if model.k0 > 0 else math.inf


def growth_rate(model: "Connectivity") -> float:
    """Return the exponential rate of a small outbreak."""
    beta, r, k0, delta = model.beta, model.r, model.k0, model.delta
    if model.links == "continuous" and delta > 0:
        half = beta * (k0 - 1) / 2
        root = math.hypot(half, math.sqrt(beta * delta))
        return half + root if half >= 0 else beta * delta / (root - half)
    if r == 0 or beta == 0:
        return beta * (k0 + delta - 1) - r

    # y = [SI]/I and [II]/I settle, and I then grows at beta*y - r. The largest root is stable.
    def drift(y: Any) -> Any:
        returned = 2 * r / (beta * y + r)
        dropped = 2 * r * delta / (y * (beta * y + r + 2 * beta))
        return k0 + delta - 1 + returned - dropped - y

    grid = np.geomspace(1e-12 * min(1, r / beta), k0 + delta + 2, 4000)
    rising = np.flatnonzero(drift(grid) > 0)
    if rising.size == 0:
        return -r
    low, high = grid[rising[-1] : rising[-1] + 2]
    return float(beta * brentq(drift, low, high, xtol=1e-300, rtol=1e-15) - r)


def endemic_level(model: "Connectivity") -> float:
    """Return the infected fraction at which recovery balances infection, for r > 0."""
    if model.beta <= threshold(model):
        return 0.0
    k0, delta, y = model.k0, model.delta, model.r / model.beta

    # At rest, I fixes the links of each kind. Their sum must also be k0/2 + delta*I.
    def surplus(log_odds: float) -> float:
        odds = math.exp(log_odds)
        S, I = 1 / (1 + odds), odds / (1 + odds)
        infected_neighbours = y * odds + 1 + delta * (1 - aim(S, I, model.alpha))
        SS = S * y * (1 - delta / (y + infected_neighbours)) / 2
        return SS + y * I + I * infected_neighbours / 2 - k0 / 2 - delta * I

    if surplus(-40) >= 0:
        return 0.0
    if surplus(40) <= 0:
        return 1.0
    return 1 / (1 + math.exp(-brentq(surplus, -40, 40, xtol=1e-14)))


def total_hazard(model: "Connectivity", I0: float) -> float:
    """Return ln(S0 / S) at the end, for instantaneous links, r = 0 and 0 < I0 < 1.

    With h = ln(S0/S), x = [SI]/S obeys dx/dh = k0 S - 1 + delta * aim, which integrates.
    The epidemic ends where x returns to 0, and x is concave in h, so that root is unique.
    """
    k0, delta, alpha, S0 = model.k0, model.delta, model.alpha, 1 - I0
    x0 = initial_links(model, I0)[1] / S0
    if x0 == 0 or model.beta == 0:
        return 0.0
    if alpha == 0 and delta >= 1:
        return math.inf

    def x_over_h(log_h: float) -> float:
        h = math.exp(log_h)
        reached = -S0 * math.expm1(-h)
        if alpha == 0:
            aimed = h
        elif alpha == 1:
            aimed = reached
        else:
            weight = alpha + (1 - alpha) * S0 * math.exp(-h)
            aimed = math.log1p((1 - alpha) * reached / weight) / (1 - alpha)
        return (x0 + k0 * reached + delta * aimed) / h - 1

    # dx/dh > -1, so the root lies beyond x0.
    low = math.log(x0)
    if x_over_h(low) <= 0:
        return x0
    return math.exp(brentq(x_over_h, low, max(low, 0) + 100, xtol=1e-14, maxiter=500))


def final_size(model: "Connectivity", I0: float) -> float:
    """Return the fraction ever infected, for r = 0."""
    if I0 in (0, 1) or model.beta == 0:
        return I0
    if model.links == "continuous" and model.delta > 0:
        return 1.0
    return I0 - (1 - I0) * math.expm1(-total_hazard(model, I0))


def fixation_law(model: "Connectivity", I0: float, time: float) -> FixationLaw:
    """Return the law of Table 2 that applies, for r = 0, beta > 0 and 0 < I0 < 1."""
    beta, k0, delta, alpha = model.beta, model.k0, model.delta, model.alpha
    if model.links == "continuous" and delta > 0:
        if alpha == 0:
            return FixationLaw(name="finite-time", rate=math.sqrt(beta * delta / 2), time=time)
        return FixationLaw(name="exponential", rate=delta / alpha)
    if alpha == 0 and delta > 1:
        return FixationLaw(name="double-exponential", rate=beta * (delta - 1))
    if alpha == 0 and delta == 1:
        return FixationLaw(name="exponential", rate=beta * (k0 + I0 / (1 - I0)))
    S = (1 - I0) * math.exp(-total_hazard(model, I0))
    on_target = aim(S, 1 - S, alpha) if alpha > 0 else 1.0
    return FixationLaw(name="stalling", rate=beta * (1 - k0 * S - delta * on_target), survivors=S)

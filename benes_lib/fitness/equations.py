"""The right-hand sides of Model 1, as the paper writes them."""

from typing import TYPE_CHECKING

import numpy as np

from benes_lib.core.results import Array

if TYPE_CHECKING:
    from benes_lib.fitness.model import Fitness
    from benes_lib.fitness.moran import Moran


def derivatives(model: "Fitness", S: float, I: float) -> tuple[float, float]:
    """Return dS/dt and dI/dt in the growing population (Eq. 1)."""
    susceptible_births = S
    infected_births = (1 + model.s) * I
    inherited = model.p * infected_births
    not_inherited = (1 - model.p) * infected_births
    transmission = model.beta * S * I
    return susceptible_births - transmission + not_inherited, inherited + transmission


def moran_rates(model: "Moran") -> tuple[Array, Array]:
    """Return the rates of gaining and of losing a carrier, for 0 to N carriers."""
    N = model.N
    n = np.arange(N + 1.0)
    carrier_replaces_other = (1 + model.s) * n * (N - n) / (N + 1)
    transmission = model.beta * n * (N - n) / N
    other_replaces_carrier = (N - n) * n / (N + 1)
    return carrier_replaces_other + transmission, other_replaces_carrier


def master_equation(p: Array, gain: Array, loss: Array) -> Array:
    """Return dp/dt, where ``p[n]`` is the probability of ``n`` carriers."""
    net_flow_up = gain[:-1] * p[:-1] - loss[1:] * p[1:]
    change = np.zeros_like(p)
    change[1:] = net_flow_up
    change[:-1] -= net_flow_up
    return change

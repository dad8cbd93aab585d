"""The right-hand side of Model 3, in both of its readings."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

from benes_lib.utility import neighbourhoods

if TYPE_CHECKING:
    from benes_lib.utility.model import Utility

EQUATIONS = ("consistent", "printed")

Four = tuple[float, float, float, float]


def link_unit(model: "Utility", equations: str) -> float:
    """Return what the infection terms take as one unit of [XY], in links per node.

    The printed equations put shares of all links where the infection terms need links per node.
    """
    return model.E / model.N if equations == "printed" and model.E > 0 else 1.0


def rewiring_chances(model: "Utility", equations: str) -> Callable[..., Four]:
    """Return a function that gives the chance that a chosen agent rewires.

    It takes I and the mean numbers of neighbours: an infected agent's infected and susceptible
    ones, then a susceptible agent's. It returns the chances of II to SI and SI to II for an
    infected agent, and of SS to SI and SI to SS for a susceptible one.
    """
    if model.preferences is None:
        return lambda *_: (0.0, 0.0, 0.0, 0.0)
    infected_assortative = model.preferences.infected_assortative(beta=model.beta)
    A, B, C, limit = model.preferences.susceptible_rule(beta=model.beta)
    same_for_all = A == B == 0 or math.isinf(limit)
    N = model.N
    if equations == "consistent":
        has_any, by_neighbourhood = neighbourhoods.poisson_any, neighbourhoods.poisson_susceptible
    else:
        has_any, by_neighbourhood = neighbourhoods.binomial_any, neighbourhoods.binomial_susceptible

    def chances(I: float, I_of_I: float, S_of_I: float, I_of_S: float, S_of_S: float) -> Four:
        room = limit - C * N * I
        if not same_for_all:
            SS_to_SI, SI_to_SS = by_neighbourhood(I_of_S, S_of_S, A, B, room)
        elif room > 0:
            SS_to_SI, SI_to_SS = 0.0, has_any(I_of_S, S_of_S)
        else:
            SS_to_SI, SI_to_SS = has_any(S_of_S, I_of_S), 0.0
        if infected_assortative:
            return 0.0, has_any(S_of_I, I_of_I), SS_to_SI, SI_to_SS
        return has_any(I_of_I, S_of_I), 0.0, SS_to_SI, SI_to_SS

    return chances


def rewiring_rates(
    model: "Utility", equations: str, I: float, SS: float, SI: float, II: float
) -> Four:
    """Return the rewirings per step: II to SI, SI to II, SS to SI and SI to SS."""
    S = 1 - I
    if I == 0 or S == 0:  # There is no one of the other kind to link to.
        return 0.0, 0.0, 0.0, 0.0
    chance = rewiring_chances(model, equations)(I, 2 * II / I, SI / I, SI / S, 2 * SS / S)
    return I * chance[0], I * chance[1], S * chance[2], S * chance[3]


def derivatives(
    model: "Utility", equations: str, I: float, SS: float, SI: float, II: float
) -> Four:
    """Return the change per step in I, and in [SS], [SI] and [II] as links per node."""
    S, unit = 1 - I, link_unit(model, equations)

    infection = model.beta * SI / unit
    # The newly infected node's other links change kind with it.
    SS_exposed = infection * 2 * SS / S if S > 0 else 0.0
    SI_closed = infection * (unit + (SI / S if S > 0 else 0.0))

    per_step = rewiring_rates(model, equations, I, SS, SI, II)
    II_to_SI, SI_to_II, SS_to_SI, SI_to_SS = (rate / model.N for rate in per_step)

    return (
        infection,
        -SS_exposed + SI_to_SS - SS_to_SI,
        SS_exposed - SI_closed + II_to_SI - SI_to_II + SS_to_SI - SI_to_SS,
        SI_closed + SI_to_II - II_to_SI,
    )

"""Numerical solution of Model 3, in variables that stay accurate as S reaches 0.

They are H = -ln S, a susceptible's mean numbers of infected and of susceptible neighbours,
[II], and the running total of rewirings.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

from benes_lib.core.integrate import integrate
from benes_lib.core.results import Array
from benes_lib.utility.equations import Four, link_unit, rewiring_chances
from benes_lib.utility.results import UtilitySolution

if TYPE_CHECKING:
    from benes_lib.utility.model import Utility

# When the infected seek out susceptibles, S reaches 0 at a finite time, and the equations are
# singular there. The search fades out around this S, and below it the epidemic counts as over.
_LAST_S = 1e-11


def solve(model: "Utility", t: Array, I0: float, equations: str) -> UtilitySolution:
    """Solve either set of equations."""
    N, links, S0 = model.N, model.E / model.N, 1 - I0
    unit = link_unit(model, equations)
    beta = model.beta / unit
    chances = rewiring_chances(model, equations)

    def rewiring(H: float, x: float, mu: float, II: float) -> tuple[float, Four]:
        """Return S, and the four rates per step divided by S."""
        H = min(max(H, 1e-300), 100)
        S, I = math.exp(-H), -math.expm1(-H)
        # A solver may overshoot 0 slightly. Continuing each rate as an odd function of the
        # links it removes keeps the slopes smooth, and pulls the overshoot back.
        a, b, c, d = chances(I, 2 * abs(II) / I, abs(x) * S / I, abs(x), abs(mu))
        return S, (
            math.copysign(I * a / (S + _LAST_S), II),
            math.copysign(I * b / S, x),
            math.copysign(c, mu),
            math.copysign(d, x),
        )

    def slopes(state: Array, _: float) -> tuple[float, ...]:
        H, x, mu, II, _total = state.tolist()
        S, (II_to_SI, SI_to_II, SS_to_SI, SI_to_SS) = rewiring(H, x, mu, II)
        return (
            beta * x,
            beta * x * (mu - unit) + (II_to_SI - SI_to_II + SS_to_SI - SI_to_SS) / N,
            -beta * x * mu + 2 * (SI_to_SS - SS_to_SI) / N,
            S * (beta * x * (x + unit) + (SI_to_II - II_to_SI) / N),
            S * (II_to_SI + SI_to_II + SS_to_SI + SI_to_SS),
        )

    if I0 in (0, 1) or links == 0:
        S, I, SS, SI, II, total = np.outer(
            [S0, I0, links * S0**2, 0, links * I0**2, 0], np.ones_like(t)
        )
        rates = np.zeros((4, len(t)))
    else:
        start = [-math.log1p(-I0), 2 * links * I0, 2 * links * S0, links * I0**2, 0.0]
        small = max(1e-11 * I0 * min(links, 1), 1e-290)
        states = integrate(
            slopes,
            start,
            t,
            rate=beta * (unit + 2 * links) + 1 / (N * S0),
            rtol=1e-9,
            atol=[small, small, 1e-11 * links, small, 1e-6],
        )
        H, x, mu, II, total = np.maximum(states, 0)
        per_susceptible = np.array([rewiring(*row)[1] for row in states[:4].T.tolist()]).T
        S, I = np.exp(-H), -np.expm1(-H)
        over = (per_susceptible[0] > 0) & (S < _LAST_S)
        S[over], I[over] = 0, 1
        if t[0] == 0:
            S[0], I[0] = S0, I0
        SS, SI, rates = mu * S / 2, x * S, np.maximum(per_susceptible, 0) * S

    return UtilitySolution(
        t=t,
        S=S,
        I=I,
        SS=SS,
        SI=SI,
        II=II,
        II_to_SI=rates[0],
        SI_to_II=rates[1],
        SS_to_SI=rates[2],
        SI_to_SS=rates[3],
        rewirings=total,
        rewirings_per_edge=total / max(model.E, 1),
    )

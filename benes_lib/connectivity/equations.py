"""The right-hand side and the initial state of Model 2, as the paper writes them."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from benes_lib.connectivity.model import Connectivity


def aim(S: float, I: float, alpha: float) -> float:
    """Return the share of new links that go to susceptibles."""
    return S / (S + alpha * I) if S > 0 else 0.0


def initial_links(model: "Connectivity", I0: float) -> tuple[float, float, float]:
    """Return [SS], [SI] and [II] when a random fraction ``I0`` has just been infected."""
    S0, k0 = 1 - I0, model.k0
    made = model.delta * I0 if model.links == "instantaneous" else 0.0
    on_target = aim(S0, I0, model.alpha)
    return k0 * S0**2 / 2, k0 * S0 * I0 + made * on_target, k0 * I0**2 / 2 + made * (1 - on_target)


def derivatives(
    model: "Connectivity", I: float, SS: float, SI: float, II: float
) -> tuple[float, float, float, float]:
    """Return the time derivatives of I, [SS], [SI] and [II] (Eq. 4, or its continuous form)."""
    beta, r, delta, S = model.beta, model.r, model.delta, 1 - I

    infection = beta * SI
    # The newly infected node's other links change kind with it.
    SS_exposed = infection * 2 * SS / S if S > 0 else 0.0
    SI_closed = infection + (infection * SI / S if S > 0 else 0.0)

    new_links = delta * (infection if model.links == "instantaneous" else I)
    new_SI = new_links * aim(S, I, model.alpha)
    new_II = new_links - new_SI if model.alpha > 0 else 0.0

    # A node that recovers drops delta of its k_I links, and the rest change kind.
    recovery = r * I
    kept = 1 - delta * I / (2 * II + SI) if II + SI > 0 else 0.0
    SI_recovered = r * SI
    II_recovered = 2 * r * II

    return (
        infection - recovery,
        -SS_exposed + kept * SI_recovered,
        SS_exposed - SI_closed + new_SI - SI_recovered + kept * II_recovered,
        SI_closed + new_II - II_recovered,
    )

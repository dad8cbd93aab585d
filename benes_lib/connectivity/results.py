"""What solving Model 2 returns."""

from dataclasses import dataclass

from benes_lib.core.results import Array, Result


@dataclass(frozen=True, kw_only=True, eq=False)
class ConnectivitySolution(Result):
    """The mean field of Model 2. Every array has shape ``(len(t),)``.

    Attributes
    ----------
    t : ndarray
        The times.
    S, I : ndarray
        The susceptible and infected fractions.
    log_S : ndarray
        The natural logarithm of ``S``, accurate long after ``S`` underflows.
        It is ``-inf`` when no susceptible is left.
    SS, SI, II : ndarray
        The links of each kind, per node.
    x : ndarray
        ``SI / S``, the mean number of infected neighbours of a susceptible, whose hazard of
        infection is ``beta * x``. It is 0 when no susceptible is left.
    """

    t: Array
    S: Array
    I: Array
    log_S: Array
    SS: Array
    SI: Array
    II: Array
    x: Array


@dataclass(frozen=True, kw_only=True)
class FixationLaw:
    """How the last susceptibles go, in Model 2 without recovery.

    ======================== ==================================================
    ``name``                 Late behaviour
    ======================== ==================================================
    ``"stalling"``           ``S - survivors`` shrinks like ``exp(-rate t)``
    ``"exponential"``        ``S`` shrinks like ``exp(-rate t)``
    ``"double-exponential"`` ``-ln S`` grows like ``exp(rate t)``
    ``"finite-time"``        ``S`` approaches ``(rate (time - t))**2``
    ======================== ==================================================

    Attributes
    ----------
    name : str
        One of the four above.
    rate : float
        The law's constant, per unit time.
    survivors : float
        The fraction never reached: 0 unless the epidemic stalls.
    time : float
        When the last susceptible goes: ``inf`` unless the law is ``"finite-time"``.
    """

    name: str
    rate: float
    survivors: float = 0.0
    time: float = float("inf")

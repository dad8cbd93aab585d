"""The paper's symbols and its pair equations, transcribed for SymPy."""

from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp

beta, r, s, p, t, k0, Delta, alpha, N = sp.symbols("β r s p t k_0 Δ α N", positive=True)
S, I, SS, SI, II, x = sp.symbols("S I SS SI II x", positive=True)

AIM = S / (S + I * alpha)
KEPT = 1 - Delta * I / (2 * II + SI)


def with_triples(SSI: Any, ISI: Any) -> sp.Matrix:
    """Return the supplement's derivatives of I, [SS], [SI] and [II], before the closure."""
    made = beta * SI * Delta
    return sp.Matrix(
        [
            beta * SI - r * I,
            -beta * SSI + r * SI * KEPT,
            beta * (SSI - 2 * ISI - SI) - r * SI + made * AIM + 2 * r * II * KEPT,
            beta * (2 * ISI + SI) + made * (1 - AIM) - 2 * r * II,
        ]
    )


EQ_4 = sp.Matrix(
    [
        beta * SI - r * I,
        -2 * beta * SS * SI / S + r * SI * KEPT,
        2 * beta * SS * SI / S
        - beta * SI**2 / S
        - beta * SI
        - r * SI
        + beta * SI * Delta * AIM
        + 2 * r * II * KEPT,
        beta * SI**2 / S + beta * SI + beta * SI * Delta * I * alpha / (S + I * alpha) - 2 * r * II,
    ]
)

CONTINUOUS = sp.Matrix(
    [
        beta * SI,
        -beta * SI * 2 * SS / S,
        beta * SI * (2 * SS / S - SI / S - 1) + I * Delta * AIM,
        beta * SI * (SI / S + 1) + I * Delta * I * alpha / (S + I * alpha),
    ]
)

#: A state with nothing special about it, at which to compare formulae with the library.
STATE = {"I": 0.3, "SS": 0.7, "SI": 1.1, "II": 0.9}
AT_STATE = {S: 1 - STATE["I"], I: STATE["I"], SS: STATE["SS"], SI: STATE["SI"], II: STATE["II"]}


def x_equation(equations: sp.Matrix) -> Any:
    """Return dx/dt for x = [SI]/S, without recovery."""
    return sp.expand((equations[2] / S + SI * equations[0] / S**2).subs({r: 0}).subs(SI, x * S))


def evaluate(formulae: Sequence[Any] | sp.Matrix, values: Mapping[Any, float]) -> list[float]:
    """Return the formulae as numbers."""
    return [float(sp.sympify(formula).xreplace(values)) for formula in formulae]


def vanishes(*expressions: Any) -> bool:
    """Say whether every expression is identically zero."""
    return all(sp.cancel(e) == 0 or sp.simplify(e) == 0 for e in expressions)


def written(expression: Any) -> str:
    """Write a short formula as plain text."""
    text = sp.sstr(sp.factor(expression))
    return text.replace("**2", "²").replace("**", "^").replace("*", " ")

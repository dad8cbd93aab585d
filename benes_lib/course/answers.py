"""The checks that an assignment's tests are made of. Each raises AssertionError with a reason."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

NOT_ATTEMPTED = "Not attempted yet."


def _failure(reason: str) -> AssertionError:
    """An error for which Jupyter shows the reason alone, and not a traceback through this file."""
    error = AssertionError(reason)
    error._render_traceback_ = lambda: [reason]  # type: ignore[attr-defined]
    return error


def _attempted(answer: Any) -> None:
    if answer is None or answer is Ellipsis:
        raise _failure(NOT_ATTEMPTED)


def check_close(
    answer: Any, right: ArrayLike, *, rtol: float = 1e-6, atol: float = 1e-12, hint: str = ""
) -> None:
    """Check a number, or an array of numbers.

    Parameters
    ----------
    answer
        The student's value. A list, a tuple and an array are all the same.
    right : array_like
        The right value, whose shape the answer must have.
    rtol, atol : float
        The relative and absolute tolerance.
    hint : str
        Added to the message when the answer is wrong.

    Raises
    ------
    AssertionError
        If the answer is missing, is not numeric, or differs in shape or value.

    Examples
    --------
    >>> check_close([1, 2], (1.0, 2.0))
    >>> check_close(30, 15, hint="Each link has two ends.")
    Traceback (most recent call last):
    AssertionError: Expected 15, but got 30. Each link has two ends.
    """
    _attempted(answer)
    wanted = np.asarray(right, dtype=float)
    try:
        got = np.asarray(answer, dtype=float)
    except (TypeError, ValueError):
        raise _failure(f"Expected numbers, but got {answer!r:.80}. {hint}".strip()) from None
    if got.shape != wanted.shape:
        raise _failure(f"Expected shape {wanted.shape}, but got {got.shape}. {hint}".strip())
    if not np.allclose(got, wanted, rtol=rtol, atol=atol):
        raise _failure(f"Expected {_shown(wanted)}, but got {_shown(got)}. {hint}".strip())


def _shown(values: np.ndarray) -> str:
    return np.array2string(values, threshold=8, separator=", ", formatter={"all": "{:.7g}".format})


def _evaluate(formula: Any, point: Mapping[str, float]) -> float:
    """Symbols are matched by name, so their assumptions make no difference."""
    import sympy as sp

    _attempted(formula)
    try:
        expression = sp.sympify(formula, strict=True)
    except sp.SympifyError:
        expression = None
    if not isinstance(expression, sp.Expr):
        raise _failure(f"Expected a SymPy expression, but got {formula!r:.80}.")
    strangers = sorted({str(symbol) for symbol in expression.free_symbols} - set(point))
    if strangers:
        raise _failure(
            f"The formula may use {', '.join(point)}, but it also uses {', '.join(strangers)}."
        )
    # Long floats and not fractions, whose powers SymPy would try to factorise.
    values = {symbol: sp.Float(str(point[str(symbol)]), 40) for symbol in expression.free_symbols}
    try:
        return float(sp.N(expression.doit().xreplace(values), 30, chop=1e-25))
    except TypeError:
        raise _failure(f"The formula is not a real number at {dict(point)}.") from None


def check_formula_at(answer: Any, right: float, *, hint: str = "", **point: float) -> None:
    """Check a SymPy expression at one point, which does not give the formula away.

    Parameters
    ----------
    answer : sympy.Expr
        The student's formula.
    right : float
        Its right value at the point, to five significant figures.
    hint : str
        Added to the message when the value is wrong.
    **point : float
        A value for each symbol that the formula may use, by name.

    Raises
    ------
    AssertionError
        If the formula is missing, uses another symbol, or has another value.

    Examples
    --------
    >>> from sympy.abc import k, r
    >>> check_formula_at(r / k, 0.25, r=1, k=4)
    """
    where = ", ".join(f"{name} = {value:g}" for name, value in point.items())
    check_close(_evaluate(answer, point), right, rtol=1e-4, hint=f"That is at {where}. {hint}")


def check_formula(answer: Any, right: Any, **ranges: tuple[float, float]) -> None:
    """Check that two SymPy expressions are the same function, however each is written.

    They are compared at twelve scattered points. Unlike simplifying their difference, that is
    quick, and it accepts forms that agree only within the ranges, such as a root taken apart.

    Parameters
    ----------
    answer, right : sympy.Expr
        The student's formula, and the right one.
    **ranges : (float, float)
        The lowest and highest value of each symbol that the formula may use, by name.

    Raises
    ------
    AssertionError
        If the formula is missing, uses another symbol, or differs at any of the points.

    Examples
    --------
    >>> from sympy.abc import k, r
    >>> check_formula((k - r) / k, 1 - r / k, r=(0, 1), k=(1, 5))
    """
    rng = np.random.default_rng(0)
    for _ in range(12):
        point = {name: float(f"{rng.uniform(*ends):.5g}") for name, ends in ranges.items()}
        check_close(_evaluate(answer, point), _evaluate(right, point), rtol=1e-8)


def check_choice(answer: Any, allowed: str) -> None:
    """Check that an answer is one of some letters, in either case.

    Parameters
    ----------
    answer : str
        The student's letter.
    allowed : str
        Every option, in a visible check; the right one, in a hidden test.

    Raises
    ------
    AssertionError
        If the answer is missing, or is anything but one of the letters.

    Examples
    --------
    >>> check_choice("B", "abcd")
    """
    _attempted(answer)
    if not (isinstance(answer, str) and answer.strip(" ().").lower() in set(allowed.lower())):
        raise _failure(
            f"Expected one of the letters {', '.join(allowed)} in quotes, but got {answer!r:.80}."
        )

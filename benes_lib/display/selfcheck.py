"""Self-checks for coding exercises, which say why a wrong answer is wrong."""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from benes_lib.core import checks


@dataclass(frozen=True, kw_only=True, eq=False)
class SelfCheck:
    """Compares a reader's function with the right one, and prints what it finds.

    Call it with the reader's function. It never raises on a wrong answer, so the rest of the
    notebook still runs.

    Parameters
    ----------
    right : callable
        Gives the right answer: a number, an array or a string.
    cases : sequence of mapping
        The arguments to try, by name, in the order in which the function takes them.
    mistakes : mapping, optional
        From an explanation to a function that makes that mistake.
    hint : str
        Shown when a wrong answer matches none of the mistakes.
    rtol, atol : float
        The relative and absolute tolerance.

    Examples
    --------
    >>> check = SelfCheck(
    ...     right=lambda N, k: N * k / 2,
    ...     cases=[{"N": 10, "k": 3}],
    ...     mistakes={"Each link has two ends, so you counted it twice.": lambda N, k: N * k},
    ...     hint="Count the ends of links first.",
    ... )
    >>> check(lambda N, k: N * k)
    Not yet. With N=10, k=3 your function gives 30, but the answer is 15.
    Each link has two ends, so you counted it twice.
    """

    right: Callable[..., Any]
    cases: Sequence[Mapping[str, Any]]
    hint: str
    mistakes: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    rtol: float = 1e-6
    atol: float = 1e-12

    def __post_init__(self) -> None:
        checks.number("rtol", self.rtol, at_least=0)
        checks.number("atol", self.atol, at_least=0)
        if not self.cases:
            raise ValueError("cases must hold at least one set of arguments; got none")

    def __call__(self, answer: Callable[..., Any]) -> None:
        print(self._verdict(answer))

    def _verdict(self, answer: Callable[..., Any]) -> str:
        if not callable(answer):
            return "Give the check your function itself, without calling it: no brackets after it."
        for case in self.cases:
            given = ", ".join(f"{name}={_brief(value)}" for name, value in case.items())
            try:
                got = _run(answer, case)
            except Exception as error:
                return f"Not yet. With {given} your function raised {error!r}.\n{self.hint}"
            if got is None or got is Ellipsis:
                return "Not attempted yet: your function returns nothing."
            wanted = _run(self.right, case)
            if not self._agree(got, wanted):
                made = (why for why, f in self.mistakes.items() if self._agree(got, _run(f, case)))
                return (
                    f"Not yet. With {given} your function gives {_brief(got)}, "
                    f"but the answer is {_brief(wanted)}.\n{next(made, self.hint)}"
                )
        return f"Correct in every case tried ({len(self.cases)})."

    def _agree(self, got: Any, wanted: Any) -> bool:
        if isinstance(wanted, str):
            return isinstance(got, str) and got == wanted
        try:
            a, b = np.asarray(got, dtype=float), np.asarray(wanted, dtype=float)
        except (TypeError, ValueError):
            return False
        return a.shape == b.shape and np.allclose(a, b, rtol=self.rtol, atol=self.atol)


def _run(function: Callable[..., Any], case: Mapping[str, Any]) -> Any:
    """Call by position, so that readers may rename arguments, and on copies they may change."""
    return function(*deepcopy(list(case.values())))


def _brief(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.7g}"
    if isinstance(value, np.ndarray):
        return np.array2string(value, precision=7, threshold=8, separator=", ")
    if isinstance(value, tuple | list):
        items = [_brief(item) for item in value[:8]] + ["..."] * (len(value) > 8)
        return f"({', '.join(items)})"
    return str(value)

import nbformat
import numpy as np
import pytest
import sympy as sp
from nbclient import NotebookClient

from benes_lib.course import check_choice, check_close, check_formula, check_formula_at

a, b = sp.symbols("a b")
RANGES = {"a": (0.1, 3), "b": (0.1, 3)}


@pytest.mark.parametrize(
    ("answer", "right"),
    [
        (sp.log(a) - sp.log(b), sp.log(a / b)),
        (1 / (a + sp.sqrt(b + a**2)), (sp.sqrt(b + a**2) - a) / b),
        (0.5 * sp.Symbol("a", positive=True), a / 2),
        ((1 + a * b) ** (-1 / a), (1 / a + b) ** (-1 / a) / a ** (1 / a)),
        (sp.Derivative(a**2 * b, a), 2 * a * b),
        (a + b - b, a),
        (1, sp.sin(a) ** 2 + sp.cos(a) ** 2),
    ],
)
def test_equivalent_formulas_are_accepted_and_near_misses_are_not(answer, right):
    check_formula(answer, right, **RANGES)
    with pytest.raises(AssertionError, match="Expected"):
        check_formula(answer * (1 + b / 10_000), right, **RANGES)


@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        (..., "Not attempted"),
        ("a / b", "Expected a SymPy expression"),
        (sp.Eq(a, b), "Expected a SymPy expression"),
        ([a / b], "Expected a SymPy expression"),
        (a / sp.Symbol("c"), "also uses c"),
        (sp.I * a, "not a real number"),
        (a / (b - 2), "not a real number"),
        (a * b, "Expected 0.5, but got 2. That is at a = 1, b = 2. Divide"),
    ],
)
def test_a_wrong_formula_is_told_why(answer, reason):
    with pytest.raises(AssertionError, match=reason):
        check_formula_at(answer, 0.5, a=1, b=2, hint="Divide.")


@pytest.mark.parametrize("answer", [None, 1, [1, np.nan], [[1, 1]], "one", [1, np.inf]])
def test_neither_broadcasting_nor_nan_passes_for_close(answer):
    with pytest.raises(AssertionError):
        check_close(answer, [1, 1])


@pytest.mark.parametrize("answer", ["", "abcd", "bc", ["b"], 2, "e", ...])
def test_a_choice_is_exactly_one_letter(answer):
    check_choice(" (B) ", "abcd")
    with pytest.raises(AssertionError):
        check_choice(answer, "abcd")


def test_jupyter_shows_a_failed_check_as_its_reason_alone():
    cell = nbformat.v4.new_code_cell("from benes_lib.course import check_close; check_close(3, 4)")
    NotebookClient(nbformat.v4.new_notebook(cells=[cell]), allow_errors=True).execute()
    (shown,) = cell.outputs
    assert (shown.ename, shown.traceback) == ("AssertionError", ["Expected 4, but got 3."])

import numpy as np
import pytest

from benes_lib.display import SelfCheck

CHECK = SelfCheck(
    right=lambda x: 2 * x,
    cases=[{"x": np.array([2.0, 2.0])}, {"x": np.array([1.0, 3.0])}],
    mistakes={"You squared it.": lambda x: x**2},
    hint="Double it.",
)


def in_place(values):
    values *= 2
    return values


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        (lambda y: y + y, "Correct"),
        (in_place, "Correct"),
        (lambda x: None, "Not attempted"),
        (lambda x: x * x, "You squared it."),
        (lambda x: 4.0, "Double it."),
        (lambda x: "four", "Double it."),
        (lambda x: x * np.nan, "Double it."),
        (lambda x: 1 / 0, "ZeroDivisionError"),
        (4, "without calling it"),
    ],
)
def test_each_kind_of_answer_gets_its_explanation(answer, said, capsys):
    CHECK(answer)
    assert said in capsys.readouterr().out
    assert CHECK.cases[0]["x"].tolist() == [2, 2]

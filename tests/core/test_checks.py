import math
from dataclasses import FrozenInstanceError

import numpy as np
import pytest

import benes_lib as bl
from benes_lib.core import checks


@pytest.mark.parametrize("value", [math.nan, math.inf, "1", None, True, 1j, [1], 10**400])
def test_number_refuses_what_is_not_a_finite_number(value):
    with pytest.raises(ValueError, match="beta must be a finite number"):
        checks.number("beta", value)


def test_message_names_parameter_value_and_rule():
    with pytest.raises(ValueError, match=r"p must be .*at least 0 and at most 1; got 1\.5"):
        checks.fraction("p", 1.5)


@pytest.mark.parametrize("value", [np.float32(0.5), np.array(0.5), np.float64(0.5)])
def test_numpy_scalars_become_floats(value):
    checked = checks.number("x", value)
    assert type(checked) is float
    assert checked == 0.5


@pytest.mark.parametrize("value", [1.5, math.nan, math.inf, -1, True, "3"])
def test_integer_refuses(value):
    with pytest.raises(ValueError, match="N must be a whole number"):
        checks.integer("N", value)


def test_integer_accepts_scientific_notation():
    assert checks.integer("N", 1e6) == 1_000_000


@pytest.mark.parametrize("t", [[], [[1, 2]], [1, 1], [2, 1], [-1, 0], [0, math.nan], "soon", None])
def test_times_refuses(t):
    with pytest.raises(ValueError, match=r"^t must"):
        checks.times(t)


def test_results_are_frozen_and_leave_the_callers_times_alone():
    t = np.array([0.0, 1.0])
    run = bl.Fitness(beta=1, s=1).solve(t, S0=1, I0=1)
    with pytest.raises(FrozenInstanceError):
        run.S = t
    with pytest.raises(ValueError, match="read-only"):
        run.S[0] = 1
    t[0] = 0.5
    assert run.t[0] == 0

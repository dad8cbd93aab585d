import json
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import benes_lib as bl

REFERENCE = json.loads((Path(__file__).parents[1] / "reference_values.json").read_text())
quick = settings(derandomize=True, deadline=None, max_examples=60)
sizes = st.floats(1e-6, 100)


@pytest.mark.parametrize("case", REFERENCE["fitness"])
def test_reference_values(case):
    model = bl.Fitness(beta=case["beta"], s=case["s"], p=case["p"])
    run = model.solve(case["t"], S0=case["S0"], I0=case["I0"])
    assert_allclose(run.log_S, case["log_S"], rtol=1e-5)
    assert_allclose(run.log_I, case["log_I"], rtol=1e-5)


@pytest.mark.parametrize("p", [0, 0.6, 1])
@pytest.mark.parametrize(("S0", "I0"), [(1, 0.1), (0, 1), (2, 0)])
@pytest.mark.parametrize(("beta", "s"), [(0.3, 0.5), (0, 2), (1, -0.5)])
def test_solver_agrees_with_the_plain_equations(beta, s, p, S0, I0):
    model, t = bl.Fitness(beta=beta, s=s, p=p), np.linspace(0, 2, 5)

    def slopes(_, y):
        return model.derivatives(S=y[0], I=y[1])

    plain = solve_ivp(slopes, (0, 2), [S0, I0], t_eval=t, rtol=1e-10, atol=1e-12)
    run = model.solve(t, S0=S0, I0=I0)
    assert_allclose([run.S, run.I], plain.y, rtol=1e-7)


@pytest.mark.parametrize("p", [0.75, 1])
def test_growth_coefficients_are_the_slopes(p):
    t = np.linspace(0, 40, 20_001)
    run = bl.Fitness(beta=0.05, s=0.01, p=p).solve(t, S0=0.01, I0=1e-4)
    assert_allclose(run.growth_S[1:-1], np.gradient(run.log_S, t)[1:-1], rtol=1e-4, atol=2e-4)
    assert_allclose(run.growth_I[1:-1], np.gradient(run.log_I, t)[1:-1], atol=1e-4)


@quick
@given(st.floats(0, 5), st.floats(-0.9, 2), sizes, sizes)
def test_the_bound_holds(beta, s, S0, I0):
    model, t = bl.Fitness(beta=beta, s=s), np.linspace(0, 15, 31)
    bound = model.log_Z_bound(t, S0=S0, I0=I0)
    assert np.all(model.solve(t, S0=S0, I0=I0).log_Z <= bound + 1e-7 * (1 - bound))


def test_the_bound_is_exact_without_transmission():
    model, t = bl.Fitness(beta=0, s=0.3), np.linspace(0, 30, 7)
    expected = -np.log1p(0.01 * np.exp(0.3 * t))
    assert_allclose(model.log_Z_bound(t, S0=1, I0=0.01), expected)
    assert_allclose(model.solve(t, S0=1, I0=0.01).log_Z, expected)


@quick
@given(st.floats(1e-3, 100), st.floats(-0.5, 2), st.floats(0, 0.99), sizes, sizes)
def test_S_settles_long_after_I_overflows(beta, s, p, S0, I0):
    model = bl.Fitness(beta=beta, s=s, p=p)
    run = model.solve([1e6], S0=S0, I0=I0)
    assert run.S[0] == pytest.approx(model.steady_state(), rel=1e-7)
    assert run.log_I[0] == pytest.approx((1 + s) * 1e6, rel=1e-3)
    assert run.growth_I[0] == pytest.approx(1 + s)


@pytest.mark.parametrize(("s", "p"), [(0.01, 0.75), (1, 0.75), (1, 1)])
def test_dilute_growth(s, p):
    model = bl.Fitness(beta=0, s=s, p=p)
    run = model.solve([200], S0=1, I0=1)
    assert (run.growth_S[0], run.growth_I[0]) == pytest.approx(model.dilute_growth())
    assert model.steady_state() == math.inf


@pytest.mark.parametrize(
    ("name", "value"), [("beta", -1), ("beta", math.nan), ("s", -1), ("p", 1.1), ("p", -0.1)]
)
def test_bad_parameters(name, value):
    with pytest.raises(ValueError, match=f"^{name} must"):
        bl.Fitness(**{"beta": 1, "s": 1, name: value})


def test_bad_arguments():
    model = bl.Fitness(beta=1, s=1, p=0.5)
    with pytest.raises(ValueError, match="S0 or I0"):
        model.solve([1], S0=0, I0=0)
    with pytest.raises(ValueError, match="t must be increasing"):
        model.solve([2, 1], S0=1, I0=1)
    with pytest.raises(ValueError, match="p must be 1"):
        model.log_Z_bound([1], S0=1, I0=1)

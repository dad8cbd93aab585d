import json
import math
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import benes_lib as bl

pytestmark = pytest.mark.filterwarnings("error")
REFERENCE = json.loads((Path(__file__).parents[1] / "reference_values.json").read_text())
rates = st.sampled_from([0, 1e-6, 1, 1e3]) | st.floats(0.01, 8)
fractions = st.sampled_from([0, 1e-30, 1 - 1e-12, 1]) | st.floats(1e-6, 0.999)
horizons = st.sampled_from([1e-9, 1, 30, 1e4, 1e9])


@pytest.mark.parametrize("case", REFERENCE["connectivity"] + REFERENCE["connectivity_tail"])
def test_reference_values(case):
    model = bl.Connectivity(
        **{f.name: case[f.name] for f in fields(bl.Connectivity) if f.name in case}
    )
    run = model.solve(case.get("t", [0]), I0=case["I0"])
    computed = {
        **vars(run),
        "threshold": model.threshold(),
        "final_size": model.final_size(I0=case["I0"]),
        "fixation_time": model.fixation_time(I0=case["I0"]),
    }
    shared = computed.keys() & case.keys() - {"t"}
    assert shared
    for name in shared:
        assert_allclose(computed[name], case[name], rtol=1e-5)


@pytest.mark.parametrize("alpha", [0, 0.3, 1])
@pytest.mark.parametrize("delta", [0, 0.5, 2, 10])
@pytest.mark.parametrize(
    ("links", "r"), [("instantaneous", 0), ("instantaneous", 1.5), ("continuous", 0)]
)
def test_solver_agrees_with_the_plain_equations(links, r, delta, alpha):
    model = bl.Connectivity(beta=0.3, r=r, k0=3, delta=delta, alpha=alpha, links=links)
    run = model.solve(np.linspace(0, 0.8, 5), I0=0.1)
    states = np.array([run.I, run.SS, run.SI, run.II])

    def slopes(_, y):
        return model.derivatives(I=y[0], SS=y[1], SI=y[2], II=y[3])

    plain = solve_ivp(slopes, (0, 0.8), states[:, 0], t_eval=run.t, rtol=1e-10, atol=1e-12)
    assert_allclose(states, plain.y, atol=1e-7)
    assert_allclose(run.x, run.SI / run.S)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(rates, rates, rates, rates, fractions, fractions, horizons)
def test_links_are_conserved_and_nothing_is_negative(beta, r, k0, delta, alpha, I0, horizon):
    model = bl.Connectivity(beta=beta, r=r, k0=k0, delta=delta, alpha=alpha)
    run = model.solve(np.linspace(0, horizon, 9), I0=I0)
    assert run.I[0] == I0
    assert_allclose(run.S + run.I, 1)
    assert_allclose(run.SS + run.SI + run.II, k0 / 2 + delta * run.I, atol=1e-6 * (1 + k0 + delta))
    assert np.min([run.S, run.I, run.SS, run.SI, run.II, run.x, -run.log_S]) >= 0


@settings(derandomize=True, deadline=None, max_examples=80)
@given(rates, rates, rates, fractions, fractions, horizons)
def test_continuous_links_only_ever_add(beta, k0, delta, alpha, I0, horizon):
    model = bl.Connectivity(beta=beta, k0=k0, delta=delta, alpha=alpha, links="continuous")
    run = model.solve(np.linspace(0, horizon, 9), I0=I0)
    added = run.SS + run.SI + run.II - k0 / 2
    slack = 1e-7 * (1 + k0 + delta * horizon)
    assert np.all(np.diff(run.I) >= -1e-9)
    assert np.all((added >= -slack) & (added <= delta * run.t + slack))


@pytest.mark.parametrize("alpha", [0, 0.5])
def test_an_all_infected_start_is_the_limit_of_nearly_all(alpha):
    model = bl.Connectivity(beta=0.5, r=1, k0=3, delta=2 * alpha, alpha=alpha)
    everyone, nearly = (model.solve([0.1, 1, 5], I0=I0) for I0 in (1, 1 - 1e-9))
    assert_allclose([everyone.I, everyone.SI], [nearly.I, nearly.SI], atol=1e-7)


def test_without_transmission_the_infected_just_recover():
    t = np.linspace(0, 300, 7)
    run = bl.Connectivity(beta=0, r=2, k0=3, delta=2).solve(t, I0=0.4)
    assert_allclose(run.I, 0.4 * np.exp(-2 * t), rtol=1e-6)


def test_a_node_with_too_few_links_never_drives_SI_negative():
    model = bl.Connectivity(beta=0.2, r=1, k0=0.2, delta=2)
    run = model.solve(np.linspace(0, 40, 81), I0=0.05)
    assert run.x[-1] / run.I[-1] < 1e-6
    assert_allclose(run.SS + run.SI + run.II, 0.1 + 2 * run.I, atol=1e-8)
    assert model.growth_rate() == -1


def test_nothing_changes_after_fixation():
    model = bl.Connectivity(beta=0.5, k0=3, delta=1, links="continuous")
    end = model.fixation_time(I0=0.02)
    run = model.solve([end * (1 - 1e-6), end * (1 - 1e-9), end, 2 * end, 1e9], I0=0.02)
    assert np.all(run.S[:2] > 0)
    assert np.all(run.log_S[2:] == -np.inf)
    assert np.all(run.SI[2:] == 0)
    assert_allclose(run.II, run.II[0], rtol=1e-5)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("beta", -1),
        ("r", math.nan),
        ("k0", -1),
        ("k0", 10_000),
        ("k0", None),
        ("delta", math.inf),
        ("alpha", 1.5),
        ("links", "sudden"),
        ("N", 1),
    ],
)
def test_bad_parameters(name, value):
    with pytest.raises(ValueError, match=f"^{name} must"):
        bl.Connectivity(**{"beta": 1, "k0": 3, "delta": 1, name: value})


def test_bad_arguments():
    model = bl.Connectivity(beta=1, r=1, k0=3, delta=1)
    with pytest.raises(ValueError, match="r must be 0 with continuous links, because"):
        replace(model, links="continuous")
    with pytest.raises(ValueError, match="I0 must"):
        model.solve([1], I0=2)
    with pytest.raises(ValueError, match="t must"):
        model.solve([1, 0], I0=0.1)
    with pytest.raises(ValueError, match="r must be 0"):
        model.fixation_law(I0=0.1)
    with pytest.raises(ValueError, match="I0 must be above 0"):
        replace(model, r=0).fixation_law(I0=0)

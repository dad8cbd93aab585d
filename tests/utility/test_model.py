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

pytestmark = pytest.mark.filterwarnings("error")
REFERENCE = json.loads((Path(__file__).parents[1] / "reference_values.json").read_text())
CASES = {
    "none": None,
    "evangelizers": bl.EVANGELIZERS,
    "cool_kids": bl.COOL_KIDS,
    "snobs": bl.SNOBS,
}
both = pytest.mark.parametrize("equations", ["consistent", "printed"])


def rates(run):
    return np.array([run.II_to_SI, run.SI_to_II, run.SS_to_SI, run.SI_to_SS])


@pytest.mark.parametrize("case", REFERENCE["utility"])
def test_reference_values(case):
    model = bl.Utility(beta=case["beta"], preferences=CASES[case["preferences"]], N=1000, E=4000)
    run = model.solve([case["t"]], I0=case["I0"], equations=case["equations"])
    computed = [run.I, run.SS / 4, run.SI / 4, run.II / 4, run.rewirings_per_edge]
    names = ["I", "share_SS", "share_SI", "share_II", "rewirings_per_edge"]
    assert_allclose(np.ravel(computed), [case[name] for name in names], atol=0.003)


@both
@pytest.mark.parametrize("preferences", [*CASES.values(), bl.Preferences(a_I=-1, c_I=0.01)])
def test_solver_agrees_with_the_plain_equations(preferences, equations):
    model = bl.Utility(beta=2e-4, preferences=preferences)
    run = model.solve(np.linspace(0, 1000, 5), I0=0.05, equations=equations)
    states = np.array([run.I, run.SS, run.SI, run.II])

    def at(method, y):
        return method(I=y[0], SS=y[1], SI=y[2], II=y[3], equations=equations)

    plain = solve_ivp(
        lambda _, y: at(model.derivatives, y),
        (0, 1000),
        states[:, 0],
        t_eval=run.t,
        rtol=1e-9,
        atol=1e-11,
    )
    assert_allclose(states, plain.y, atol=1e-5)
    assert_allclose(rates(run).T, [at(model.rewiring_rates, y) for y in states.T], atol=1e-9)


def test_printed_equations_are_those_of_the_supplement():
    beta, N, E, I, SS, SI, II = 5e-4, 1000, 4000, 0.3, 0.4, 0.35, 0.25
    S = 1 - I
    k_I, k_S = E * (SI + 2 * II) / (N * I), E * (SI + 2 * SS) / (N * S)
    shunning = I / E * (1 - (1 - SI / (SI + 2 * II)) ** k_I)
    seeking = S / E * (1 - (1 - 2 * SS / (SI + 2 * SS)) ** k_S)
    dSI = beta * SI * (2 * SS / S - SI / S - 1) - shunning + seeking
    dII = beta * SI * (SI / S + 1) + shunning
    computed = bl.Utility(beta=beta, preferences=bl.COOL_KIDS).derivatives(
        I=I, SS=4 * SS, SI=4 * SI, II=4 * II, equations="printed"
    )
    assert computed == pytest.approx((beta * SI, -4 * (dSI + dII), 4 * dSI, 4 * dII))


def test_without_rewiring_it_is_the_static_epidemic_of_model_2():
    t = np.linspace(0, 2e4, 9)
    run = bl.Utility(beta=1e-4, preferences=None).solve(t, I0=0.05)
    static = bl.Connectivity(beta=1e-4, k0=8, delta=0).solve(t, I0=0.05)
    assert_allclose([run.I, run.SI, run.II], [static.I, static.SI, static.II], atol=1e-7)
    assert not run.rewirings.any()


@both
def test_the_total_is_the_integral_of_the_rates_and_stops_at_fixation(equations):
    t = np.linspace(0, 10_000, 2001)
    run = bl.Utility(beta=5e-4, preferences=bl.EVANGELIZERS).solve(t, I0=0.05, equations=equations)
    assert np.trapezoid(rates(run).sum(axis=0), t) == pytest.approx(run.rewirings[-1], rel=2e-3)
    assert run.S[-1] == run.SI[-1] == 0
    assert not rates(run)[:, -1].any()


coefficient = st.sampled_from([0, 0, 1, -1, 0.3, -0.002])
NAMES = ["a_I", "b_I", "c_I", "a_S", "b_S", "c_S"]


@both
@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    st.builds(bl.Preferences, **dict.fromkeys(NAMES, coefficient)),
    st.sampled_from([0, 1e-5, 1e-4, 1e-3, 1]),
    st.sampled_from([(1000, 4000), (1000, 0), (1000, 600), (30, 435)]),
    st.sampled_from([0, 1e-6, 0.05, 0.9, 1]),
    st.sampled_from([1e-6, 100, 6e4, 1e8]),
)
def test_any_preferences_conserve_links(equations, preferences, beta, size, I0, horizon):
    N, E = size
    model = bl.Utility(beta=beta, preferences=preferences, N=N, E=E)
    run = model.solve(np.linspace(0, horizon, 9), I0=I0, equations=equations)
    assert run.I[0] == I0
    assert_allclose(run.SS + run.SI + run.II, E / N, rtol=1e-6)
    assert np.all(np.diff(run.I) >= -1e-8)
    assert np.min([run.S, run.SS, run.SI, run.II, *rates(run)]) >= 0
    assert np.all(rates(run).sum(axis=0) <= 1 + 1e-9)


def test_an_indifferent_agent_still_rewires():
    assert bl.Utility(beta=1e-4, preferences=bl.Preferences()).solve([100], I0=0.05).rewirings > 50


@pytest.mark.parametrize(
    ("name", "value"),
    [("beta", -1), ("beta", 2), ("beta", math.nan), ("E", 46), ("N", 1), ("preferences", "snobs")],
)
def test_bad_parameters(name, value):
    with pytest.raises(ValueError, match=f"^{name} must"):
        bl.Utility(**{"beta": 0.1, "preferences": None, "N": 10, "E": 20, name: value})


def test_bad_arguments():
    model = bl.Utility(beta=0.1, preferences=None)
    with pytest.raises(ValueError, match="equations must be one of 'consistent', 'printed'"):
        model.solve([1], I0=0.1, equations="paper")
    with pytest.raises(ValueError, match="I0 must"):
        model.solve([1], I0=-0.1)

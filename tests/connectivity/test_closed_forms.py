"""Each closed form against the integrated equations."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import benes_lib as bl

quick = settings(derandomize=True, deadline=None, max_examples=50)
degrees = st.floats(1, 10)
deltas = st.just(0) | st.floats(0.01, 6)
alphas = st.sampled_from([0, 1]) | st.floats(1e-3, 1)


@quick
@given(degrees, deltas, alphas)
def test_the_threshold_divides_growth_from_decay(k0, delta, alpha):
    model = bl.Connectivity(beta=0, r=2, k0=k0, delta=delta, alpha=alpha)
    below, at, above = (replace(model, beta=f * model.threshold()) for f in (0.98, 1, 1.02))
    assert at.growth_rate() == pytest.approx(0, abs=1e-10)
    assert below.steady_state() == below.final_size(I0=0.9) == 0
    assert below.solve([1e5], I0=0.9).I[0] < 1e-12
    assert above.solve([1e5], I0=1e-3).I[0] > 1e-3


@quick
@given(st.floats(1.1, 100), degrees, deltas, alphas)
def test_steady_state(excess, k0, delta, alpha):
    model = bl.Connectivity(beta=0, r=1, k0=k0, delta=delta, alpha=alpha)
    model = replace(model, beta=excess * model.threshold())
    assert model.solve([1e9], I0=0.1).I[0] == pytest.approx(model.steady_state(), rel=1e-7)


@pytest.mark.parametrize(
    "options",
    [{}, {"r": 1}, {"r": 4}, {"links": "continuous"}, {"links": "continuous", "k0": 0.5}],
)
def test_growth_rate(options):
    model = bl.Connectivity(**{"beta": 0.5, "k0": 3, "delta": 2, **options})
    I = model.solve([30, 31], I0=1e-60).I
    assert math.log(I[1] / I[0]) == pytest.approx(model.growth_rate(), rel=1e-6)


@quick
@given(st.floats(0.1, 6), deltas, st.floats(0.01, 1), st.floats(1e-6, 0.99))
def test_final_size(k0, delta, alpha, I0):
    model = bl.Connectivity(beta=0.5, k0=k0, delta=delta, alpha=alpha)
    run = model.solve([1e7], I0=I0)
    assert run.I[0] == pytest.approx(model.final_size(I0=I0), rel=1e-7)
    assert run.S[0] == pytest.approx(model.fixation_law(I0=I0).survivors, rel=1e-6)


@pytest.mark.parametrize(("delta", "alpha"), [(0, 0), (0.5, 0), (2, 0.1)])
def test_a_tiny_seed_gives_the_implicit_final_size(delta, alpha):
    S = 1 - bl.Connectivity(beta=1, k0=3, delta=delta, alpha=alpha).steady_state()
    targeting = (alpha + (1 - alpha) * S) ** (delta / (1 - alpha))
    assert 0 < S < 0.1
    assert math.exp(-3 * (1 - S)) * targeting == pytest.approx(S, rel=1e-9)


def test_limits():
    model = bl.Connectivity(beta=1, k0=3, delta=2)
    assert [model.final_size(I0=I0) for I0 in (0, 0.1, 1)] == [0, 1, 1]
    assert [model.fixation_time(I0=I0) for I0 in (0, 0.1, 1)] == [math.inf, math.inf, 0]
    assert replace(model, beta=0).final_size(I0=0.1) == 0.1
    assert replace(model, k0=0.2, delta=0.2).steady_state() == 0
    assert replace(model, r=1, k0=0, delta=1).threshold() == math.inf
    assert replace(model, r=1, k0=0.25, delta=0).threshold() == pytest.approx(4)


def test_without_background_links_a_large_seed_can_survive_below_the_threshold():
    model = bl.Connectivity(beta=4.9, r=1, k0=0, delta=1.2)
    assert model.beta < model.threshold()
    assert model.final_size(I0=0.5) == pytest.approx(model.solve([1e4], I0=0.5).I[0])
    assert model.final_size(I0=0.5) > 0.1


@pytest.mark.parametrize(
    ("options", "name"),
    [
        ({"delta": 0.5}, "stalling"),
        ({"delta": 2, "alpha": 0.1}, "stalling"),
        ({"delta": 0, "links": "continuous"}, "stalling"),
        ({"delta": 1}, "exponential"),
        ({"delta": 1, "alpha": 0.5, "links": "continuous"}, "exponential"),
        ({"delta": 2}, "double-exponential"),
        ({"delta": 1, "links": "continuous"}, "finite-time"),
    ],
)
def test_fixation_laws_and_their_constants(options, name):
    model = bl.Connectivity(beta=0.5, k0=3, **options)
    law = model.fixation_law(I0=0.02)
    assert law.name == name
    if name == "finite-time":
        measured = math.sqrt(model.solve([law.time - 1e-4], I0=0.02).S[0]) / 1e-4
    else:
        run = model.solve([30, 31], I0=0.02)
        if name == "stalling":
            measured = -np.diff(np.log(run.x))[0]
        else:
            measured = np.diff(-run.log_S if name == "exponential" else np.log(-run.log_S))[0]
    assert measured == pytest.approx(law.rate, rel=1e-3)


def test_an_outbreak_that_grows_below_the_formulas_threshold_has_a_steady_state():
    model = bl.Connectivity(beta=4.9, r=1, k0=0, delta=1.2)
    assert model.beta < model.threshold()
    assert model.steady_state() == pytest.approx(model.solve([5000], I0=1e-4).I[0], rel=1e-6)
    assert model.steady_state() > 0.8

import json
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import expm

import benes_lib as bl

REFERENCE = json.loads((Path(__file__).parents[1] / "reference_values.json").read_text())


def generator(model):
    gain, loss = model.rates()
    return np.diag(gain[:-1], 1) + np.diag(loss[1:], -1) - np.diag(gain + loss)


@pytest.mark.parametrize("case", REFERENCE["moran"])
@pytest.mark.parametrize("name", ["fixation_probability", "absorption_time", "fixation_time"])
def test_reference_values(case, name):
    model = bl.Moran(N=case["N"], s=case["s"], beta=case["beta"])
    assert getattr(model, name)() == pytest.approx(case[name], rel=1e-5)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.integers(2, 20), st.floats(-0.5, 2), st.floats(0, 2), st.data())
def test_closed_forms_agree_with_linear_algebra(N, s, beta, data):
    n0 = data.draw(st.integers(1, N - 1))
    model = bl.Moran(N=N, s=s, beta=beta, n0=n0)
    Q = generator(model)
    time_in_state = np.linalg.inv(-Q[1:-1, 1:-1])
    fixes = time_in_state @ Q[1:-1, -1]
    assert model.fixation_probability() == pytest.approx(fixes[n0 - 1])
    assert model.absorption_time() == pytest.approx(time_in_state[n0 - 1].sum())
    assert model.fixation_time() == pytest.approx(time_in_state[n0 - 1] @ fixes / fixes[n0 - 1])


def test_distribution_agrees_with_the_matrix_exponential():
    model, t = bl.Moran(N=30, s=0.2, beta=0.3), [0, 0.5, 10, 1e4]
    expected = [expm(generator(model) * time)[4] for time in t]
    np.testing.assert_allclose(model.distribution(t, n0=4), expected, atol=1e-8)


@pytest.mark.parametrize("s", [0, 1e-15, -1e-15])
def test_neutral_limit_in_a_million(s):
    N = 10**6
    model = bl.Moran(N=N, s=s, beta=0)
    assert model.fixation_probability() == pytest.approx(1 / N, rel=1e-8)
    assert model.fixation_time() == pytest.approx((N - 1) * (N + 1) / N, rel=1e-8)


def test_a_costly_element_fixes_rarely_but_as_fast_in_a_million():
    helpful, harmful = bl.Moran(N=10**6, s=1, beta=0), bl.Moran(N=10**6, s=-0.5, beta=0)
    assert helpful.fixation_probability() == pytest.approx(0.5)
    assert harmful.fixation_probability() == 0
    # Swapping the two rates leaves the time unchanged; here it also halves both.
    assert harmful.fixation_time() == pytest.approx(2 * helpful.fixation_time(), rel=1e-8)
    assert harmful.absorption_time() == pytest.approx(2 * math.log(2), rel=1e-4)


def test_starting_at_either_end():
    model = bl.Moran(N=5, s=1, beta=1)
    assert [model.fixation_probability(n0=n) for n in (0, 5)] == [0, 1]
    assert [model.absorption_time(n0=n) for n in (0, 5)] == [0, 0]
    assert [model.fixation_time(n0=n) for n in (0, 5)] == [math.inf, 0]
    assert model.distribution([3], n0=5).tolist() == [[0, 0, 0, 0, 0, 1]]


@pytest.mark.parametrize(("name", "value"), [("N", 1), ("N", 2.5), ("beta", -1), ("n0", 11)])
def test_bad_parameters(name, value):
    with pytest.raises(ValueError, match=f"^{name} must"):
        bl.Moran(**{"N": 10, "s": 1, "beta": 1, name: value})


def test_work_that_would_exhaust_the_machine_is_refused():
    with pytest.raises(ValueError, match="N must be at most"):
        bl.Moran(N=10**6, s=1, beta=1).distribution([1])
    with pytest.raises(ValueError, match="N must be at most"):
        bl.Moran(N=10**12, s=1, beta=1).fixation_time()

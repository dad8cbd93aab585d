import numpy as np
import pytest

import benes_lib as bl


def assert_mean(sample, expected):
    assert abs(np.mean(sample) - expected) < 4 * np.std(sample) / np.sqrt(len(sample))


@pytest.mark.parametrize(("s", "beta", "n0"), [(0.1, 0.5, 1), (0, 0, 10), (-0.2, 0.1, 30)])
def test_runs_fix_as_often_and_as_soon_as_the_exact_formulas_say(s, beta, n0):
    moran = bl.Moran(N=50, s=s, beta=beta)
    runs = moran.simulate([1e300], n0=n0, runs=10_000, seed=1)
    fixed = runs.n[:, -1] == 50
    assert set(runs.n[:, -1]) == {0, 50}
    assert np.array_equal(fixed, np.isfinite(runs.fixation_time))
    assert_mean(fixed, moran.fixation_probability(n0=n0))
    assert_mean(runs.absorption_time, moran.absorption_time(n0=n0))
    assert_mean(runs.fixation_time[fixed], moran.fixation_time(n0=n0))


def test_the_time_of_absorption_agrees_with_the_reports():
    runs = bl.Moran(N=20, s=0, beta=0, n0=10).simulate(range(15), runs=200, seed=1)
    assert np.array_equal(runs.n % 20 == 0, runs.t >= runs.absorption_time[:, None])
    assert 0 < np.isinf(runs.absorption_time).sum() < 200


def test_a_run_longer_than_a_slice_of_work_follows_the_logistic_curve():
    runs = bl.Moran(N=10**6, s=0.5, beta=0.5, n0=10**5).simulate([0, 2, 4], runs=2, seed=1)
    assert np.allclose(runs.I, 1 / (1 + 9 * np.exp(-runs.t)), atol=0.005)


@pytest.mark.parametrize("n0", [0, 10])
def test_a_finished_population_stays_as_it_is(n0):
    runs = bl.Moran(N=10, s=1, beta=1, n0=n0).simulate([0, 5])
    assert (runs.n.tolist(), runs.absorption_time.tolist()) == ([[n0, n0]], [0])

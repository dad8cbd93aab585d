import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import binom, poisson

import benes_lib as bl
from benes_lib.utility import neighbourhoods

quick = settings(derandomize=True, deadline=None, max_examples=150)
small = st.integers(-3, 3)
preferences = st.builds(
    bl.Preferences, a_I=small, b_I=small, c_I=small, a_S=small, b_S=small, c_S=small
)
I_n, S_n = np.mgrid[:60, :60]


@quick
@given(preferences, st.sampled_from([0, 1 / 64, 1 / 4, 1]), st.integers(0, 20))
def test_the_rules_say_whether_an_assortative_swap_gains(wants, beta, I_g):
    def gain(predict, step):
        after = predict(I_n=I_n + step, S_n=S_n - step, I_g=I_g, beta=beta)
        return after - predict(I_n=I_n, S_n=S_n, I_g=I_g, beta=beta)

    assert np.all((gain(wants.P_I, 1) >= 0) == wants.infected_assortative(beta=beta))
    chosen = wants.susceptible_assortative(I_n=I_n, S_n=S_n, I_g=I_g, beta=beta)
    assert np.array_equal(gain(wants.P_S, -1) > 0, chosen)


def test_an_infected_agent_predicts_its_expected_utility():
    wants, X = bl.Preferences(a_I=2, b_I=-1, c_I=0.5), np.arange(6)
    expected = binom.pmf(X, 5, 0.3) @ wants.U_I(I_n=2 + X, S_n=5 - X, I_g=40 + X)
    assert wants.P_I(I_n=2, S_n=5, I_g=40, beta=0.3) == pytest.approx(expected)


@pytest.mark.parametrize("unit", [0.1, 0.7, 1, 1e-9, 3e7])
def test_the_unit_of_utility_never_breaks_a_tie(unit):
    snobs = bl.Preferences(a_I=unit, b_I=-unit)
    chosen = snobs.susceptible_assortative(I_n=I_n, S_n=S_n, I_g=5, beta=1e-4)
    assert np.array_equal(chosen, 3 * I_n < S_n + 2)


@quick
@given(st.floats(0, 15), st.floats(0, 15), small, small, st.integers(-9, 9))
def test_chances_agree_with_adding_up_every_neighbourhood(infected, susceptible, A, B, limit):
    infected, susceptible = round(infected, 3), round(susceptible, 3)
    assortative = limit > A * I_n + B * S_n

    def chances(weight):
        return weight[~assortative & (S_n > 0)].sum(), weight[assortative & (I_n > 0)].sum()

    independent = poisson.pmf(I_n, infected) * poisson.pmf(S_n, susceptible)
    computed = neighbourhoods.poisson_susceptible(infected, susceptible, A, B, limit)
    assert computed == pytest.approx(chances(independent), abs=1e-10)

    k, mean = I_n + S_n, infected + susceptible
    at_mean_degree = np.maximum(1 - abs(k - mean), 0) * binom.pmf(I_n, k, infected / (mean or 1))
    computed = neighbourhoods.binomial_susceptible(infected, susceptible, A, B, limit)
    assert computed == pytest.approx(chances(at_mean_degree), abs=1e-10)


def test_bad_input():
    with pytest.raises(ValueError, match="c_S must"):
        bl.Preferences(c_S=math.nan)
    with pytest.raises(ValueError, match="beta must"):
        bl.SNOBS.infected_assortative(beta=2)

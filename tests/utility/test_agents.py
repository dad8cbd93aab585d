from random import Random

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import benes_lib as bl
from benes_lib.utility import plain

CASES = {
    "none": None,
    "evangelizers": bl.EVANGELIZERS,
    "cool kids": bl.COOL_KIDS,
    "snobs": bl.SNOBS,
}
each_case = pytest.mark.parametrize("preferences", CASES.values(), ids=CASES)


# The mean and the standard deviation over runs are from a separate implementation.
@pytest.mark.parametrize(
    ("case", "beta", "mean", "sd"),
    [
        ("none", 5e-4, 1, 0.001),
        ("evangelizers", 5e-4, 1, 0),
        ("cool kids", 5e-4, 0.960, 0.005),
        ("snobs", 5e-4, 0.969, 0.005),
        ("none", 1e-4, 1, 0.001),
        ("evangelizers", 1e-4, 1, 0),
        ("cool kids", 1e-4, 0.767, 0.009),
        ("snobs", 1e-4, 0.139, 0.026),
    ],
)
def test_the_final_reach(case, beta, mean, sd):
    model = bl.Utility(beta=beta, preferences=CASES[case])
    final = model.simulate([1e12], I0=0.05, runs=100, seed=1).I
    assert final.mean() == pytest.approx(mean, abs=0.7 * sd)
    assert final.std() == pytest.approx(sd, rel=0.5)


@each_case
def test_the_plain_simulator_agrees(preferences):
    graph, t, rng = nx.gnm_random_graph(30, 60, seed=1), [20, 80], Random(1)
    rules, first = {"beta": 0.01, "preferences": preferences}, set(range(5))
    slow = [
        [(len(infected), nx.cut_size(g, infected)) for g, infected in run]
        for run in (plain.simulate(graph, first, t, rng=rng, **rules) for _ in range(150))
    ]
    runs = bl.Utility(network=graph, **rules).simulate(t, infected=first, runs=2000, seed=1)
    assert (stats.ttest_ind(30 * np.stack([runs.I, runs.SI], axis=-1), slow).pvalue > 0.001).all()


@each_case
def test_without_transmission_the_rewirings_account_for_every_link(preferences):
    model = bl.Utility(beta=0, preferences=preferences, N=100, E=300)
    runs = model.simulate(range(0, 500, 10), I0=0.3, runs=5, seed=1)
    assert np.allclose(runs.SS + runs.SI + runs.II, 3)
    gain = runs.rewired_SI_to_II - runs.rewired_II_to_SI
    assert np.allclose(100 * (runs.II - runs.II[:, :1]), gain)
    gain = runs.rewired_SI_to_SS - runs.rewired_SS_to_SI
    assert np.allclose(100 * (runs.SS - runs.SS[:, :1]), gain)
    assert runs.rewirings.any() == (preferences is not None)
    assert np.allclose(300 * runs.rewirings_per_edge, runs.rewirings)


def test_snobs_split_the_network_by_each_kind_of_rewiring_but_one():
    runs = bl.Utility(beta=1e-4, preferences=bl.SNOBS).simulate([1e15], I0=0.05, seed=1)
    assert (runs.SI, runs.rewired_II_to_SI) == (0, 0)
    kinds = runs.rewired_SI_to_II, runs.rewired_SI_to_SS, runs.rewired_SS_to_SI
    assert min(kinds) > 0
    assert runs.rewirings == sum(kinds)


def test_transmission_is_simultaneous():
    model = bl.Utility(beta=1, preferences=None, network=nx.cycle_graph(8))
    runs = model.simulate([0, 0.9, 1, 2.5, 4], infected=[0])
    assert (8 * runs.I).tolist() == [[1, 1, 3, 5, 8]]
    assert runs.fixation_time == 4


@pytest.mark.parametrize("preferences", [None, bl.EVANGELIZERS])
def test_a_rare_transmission_takes_no_steps_to_wait_for(preferences):
    model = bl.Utility(beta=1e-12, preferences=preferences, N=2, E=1)
    times = model.simulate([1e15], I0=0.5, runs=1000, seed=1).fixation_time
    assert stats.kstest(times, stats.expon(scale=1e12).cdf).pvalue > 0.001


def test_too_many_steps_are_refused():
    with pytest.raises(ValueError, match="t must be at most 1e"):
        bl.Utility(beta=0.1, preferences=None).simulate([1e16], I0=0.05)

from random import Random

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import benes_lib as bl
from benes_lib.connectivity import plain

NAMES = "I", "SS", "SI", "II"


@pytest.mark.parametrize(
    ("links", "delta", "alpha"),
    [
        ("instantaneous", 2, 0),
        ("instantaneous", 0.5, 0.4),
        ("continuous", 1, 0),
        ("continuous", 1, 1),
    ],
)
def test_without_recovery_runs_approach_the_equations_as_N_grows(links, delta, alpha):
    t, errors = np.linspace(0, 3, 13), []
    for N, runs in (250, 40), (4000, 12), (64_000, 4):
        model = bl.Connectivity(beta=0.5, k0=3, delta=delta, alpha=alpha, links=links, N=N)
        agents, equations = model.simulate(t, I0=0.04, runs=runs, seed=1), model.solve(t, I0=0.04)
        gaps = [getattr(agents, name) - getattr(equations, name) for name in NAMES]
        errors.append(np.sqrt(np.mean(np.square(gaps))))
    # Sampling error alone would fall fourfold at each step.
    assert errors[0] > 2 * errors[1] > 4 * errors[2]
    assert errors[2] < 0.02


def test_static_sis_agrees_with_eon():
    import EoN

    graph, t, first = nx.gnm_random_graph(300, 750, seed=1), [1, 2.5, 5], list(range(15))
    options = {"initial_infecteds": first, "tmax": 5, "rng": np.random.default_rng(1)}
    histories = [EoN.fast_SIS(graph, 0.5, 1, **options) for _ in range(100)]
    theirs = np.array([I[np.searchsorted(times, t) - 1] for times, _, I in histories]) / 300
    model = bl.Connectivity(beta=0.5, r=1, delta=0, network=graph)
    ours = model.simulate(t, infected=first, runs=1000, seed=1).I
    assert (stats.ttest_ind(ours, theirs).pvalue > 0.001).all()
    assert (stats.levene(ours, theirs).pvalue > 0.001).all()


@pytest.mark.parametrize(
    ("k0", "delta", "level", "within"), [(5, 0, 0.544, 0.002), (3, 2, 0.60, 0.005)]
)
def test_the_endemic_level_lies_just_below_that_of_the_equations(k0, delta, level, within):
    model = bl.Connectivity(beta=0.5, r=1, k0=k0, delta=delta)
    runs = model.simulate(np.linspace(20, 60, 41), I0=0.05, runs=4, seed=1)
    assert runs.I.mean() == pytest.approx(level, abs=within)
    assert runs.I.mean() < model.steady_state()


@pytest.mark.parametrize(
    "rules",
    [
        {"beta": 0.5, "r": 1, "delta": 1.5, "alpha": 0.2},
        {"beta": 1.5, "r": 0.2, "delta": 0.3, "alpha": 1},  # SI links become common, then rare.
        {"beta": 0.3, "delta": 1, "links": "continuous"},
    ],
)
def test_the_plain_simulator_agrees(rules):
    graph, t, rng = nx.gnm_random_graph(30, 45, seed=1), [1, 3], Random(1)
    slow = [
        [(len(infected), nx.cut_size(g, infected), g.size()) for g, infected in run]
        for run in (plain.simulate(graph, {0, 1}, t, rng=rng, **rules) for _ in range(200))
    ]
    runs = bl.Connectivity(network=graph, **rules).simulate(t, infected=[0, 1], runs=3000, seed=1)
    fast = 30 * np.stack([runs.I, runs.SI, runs.SS + runs.SI + runs.II], axis=-1)
    assert (stats.ttest_ind(fast, slow).pvalue > 0.001).all()


@pytest.mark.parametrize("alpha", [0, 0.5])
def test_each_infected_node_accounts_for_delta_links(alpha):
    model = bl.Connectivity(beta=0.5, r=1, k0=3, delta=2, alpha=alpha, N=1000)
    runs = model.simulate(np.linspace(0, 30, 61), I0=0.05, runs=5, seed=1)
    assert np.allclose(runs.SS + runs.SI + runs.II, 1.5 + 2 * runs.I)
    assert np.allclose(1000 * runs.I, 50 + runs.infections - runs.recoveries)
    assert np.array_equal(runs.links_made, 2 * (50 + runs.infections))
    assert np.array_equal(runs.links_dropped, 2 * runs.recoveries)


def test_continuous_links_fix_near_the_finite_time_of_the_equations():
    model = bl.Connectivity(beta=0.5, k0=3, delta=1, links="continuous", N=30_000)
    runs = model.simulate([1e300], I0=0.02, runs=4, seed=1)
    assert runs.fixation_time == pytest.approx(model.fixation_time(I0=0.02), abs=0.15)


@pytest.mark.parametrize(
    ("rules", "I", "links"),
    [
        ({"beta": 1e-200, "delta": 0, "k0": 19}, 20, 190),
        ({"beta": 0.001, "r": 1, "delta": 2}, 0, 0),
        ({"beta": 0, "delta": 1, "links": "continuous"}, 5, 5 * 15),
        ({"beta": 1, "delta": 1, "alpha": 0.1, "links": "continuous"}, 20, 190),
    ],
)
def test_a_run_that_can_no_longer_change_reaches_any_time(rules, I, links):
    runs = bl.Connectivity(**({"k0": 0, "N": 20} | rules)).simulate([1e300], I0=0.25, seed=1)
    assert 20 * np.ravel([runs.I, runs.SS + runs.SI + runs.II]) == pytest.approx([I, links])


def test_the_leaves_of_a_large_hub_are_infected_independently():
    model = bl.Connectivity(beta=1, delta=0, network=nx.star_graph(10**5))
    runs = model.simulate([0.5, 2, 5], infected=[0], seed=1)
    assert np.allclose(runs.S, np.exp(-runs.t), atol=0.005)

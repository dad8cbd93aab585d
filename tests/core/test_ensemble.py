"""Results, replayed networks, and the user's own graphs and first infected."""

import copy
from functools import partial

import networkx as nx
import numpy as np
import pytest

import benes_lib as bl

MODELS = {
    "connectivity": partial(bl.Connectivity, beta=0.3, r=0.2, delta=1.5, alpha=0.3),
    "utility": partial(bl.Utility, beta=0.02, preferences=bl.COOL_KIDS),
}
each_model = pytest.mark.parametrize("make", MODELS.values(), ids=MODELS)
T = [0, 1, 5, 30]


def infected_in(graph):
    return {node for node, infected in graph.nodes(data="infected") if infected}


@pytest.fixture(scope="module")
def runs():
    return MODELS["connectivity"](k0=3, N=60).simulate(T, I0=0.1, runs=11, seed=1)


def test_mean_and_band_summarise_the_runs(runs):
    assert runs.mean("SI") == pytest.approx(runs.SI.sum(axis=0) / 11)
    ranked = np.sort(runs.I, axis=0)
    assert np.allclose(runs.band("I"), ranked[[1, 9]])
    assert np.allclose(runs.band("I", 0, 50), ranked[[0, 5]])


def test_the_table_has_a_row_for_each_run_and_time(runs):
    frame = runs.to_frame()
    assert list(frame)[:7] == ["run", "t", "S", "I", "SS", "SI", "II"]
    assert np.array_equal(frame.pivot(index="run", columns="t", values="II"), runs.II)


def test_a_result_is_frozen(runs):
    with pytest.raises(ValueError, match="read-only"):
        runs.links_made[0, 0] = 1
    with pytest.raises(AttributeError):
        runs.I = None


def test_bad_summaries_are_refused(runs):
    for call, name in [
        (lambda: runs.mean("t"), "name"),
        (lambda: runs.band("I", 90, 10), "high"),
        (lambda: runs.band("I", -1, 10), "low"),
        (lambda: runs.networks(run=11), "run"),
        (lambda: runs.networks([2, 1]), "t"),
    ]:
        with pytest.raises(ValueError, match=f"^{name} must"):
            call()
    with pytest.warns(UserWarning, match="percentages"):
        runs.band("I", 0.1, 0.9)


@each_model
def test_replayed_networks_are_those_that_were_counted(make):
    result = make(network=nx.karate_club_graph()).simulate(T, I0=0.2, runs=4, seed=2)
    for run in range(4):
        for i, graph in enumerate(result.networks(run=run)):
            infected = infected_in(graph)
            kinds = [(u in infected) + (v in infected) for u, v in graph.edges]
            counted = [len(infected), *np.bincount(kinds, minlength=3)]
            reported = [a[run, i] * 34 for a in (result.I, result.SS, result.SI, result.II)]
            assert counted == pytest.approx(reported)
            assert graph.graph["t"] == T[i]
    other_times = result.networks([0.5, 30, 99], run=3)
    assert nx.utils.graphs_equal(other_times[1], graph)


@each_model
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_any_graph_is_taken_as_simple_and_left_alone(make, kind):
    graph = kind([("a", (0, 1)), ((0, 1), "a"), ("a", "a"), (7, 2.5), (7, frozenset("x"))])
    graph.add_edge("a", "b", weight=0)
    graph.add_node("alone", colour="red")
    before = copy.deepcopy(graph)
    result = make(network=graph).simulate(T, infected=[(0, 1), 7, 7], seed=1)
    first = result.networks()[0]
    assert nx.utils.graphs_equal(graph, before)
    assert list(first) == list(graph)
    assert infected_in(first) == {(0, 1), 7}
    simple = {frozenset(link) for link in graph.edges() if link[0] != link[1]}
    assert simple <= {frozenset(link) for link in first.edges}
    assert first.size() == 4 + (result.links_made[0, 0] if hasattr(result, "links_made") else 0)


def test_without_new_links_the_bene_fills_its_component_only():
    graph = nx.disjoint_union(nx.path_graph(5), nx.complete_graph(4))
    result = bl.Connectivity(beta=1, delta=0, network=graph).simulate([1e9], infected=[2], seed=1)
    assert infected_in(result.networks()[0]) == set(range(5))
    assert result.fixation_time[0] == np.inf


def test_nodes_of_a_random_network_are_named_by_number():
    model = MODELS["utility"](N=20, E=30)
    first, second = (model.simulate(T, infected=names, seed=1) for names in ([19, 3], (3, 19)))
    assert infected_in(first.networks()[0]) == {3, 19}
    assert np.array_equal(first.SI, second.SI)
    with pytest.raises(ValueError, match=r"infected.*at most 19; got 20"):
        model.simulate(T, infected=[20])


@each_model
@pytest.mark.parametrize(
    ("start", "message"),
    [
        ({}, "neither"),
        ({"I0": 0.5, "infected": ["a"]}, "both"),
        ({"infected": ["z"]}, "'z', which is not one"),
        ({"infected": [["a"]]}, "which is not one"),
        ({"infected": "ab"}, "a list of nodes"),
        ({"infected": 3}, "a list of nodes"),
        ({"I0": 1.5}, "I0 must"),
        ({"I0": 0.01}, "infect one of the 3 nodes"),
    ],
)
def test_a_bad_start_is_refused(make, start, message):
    with pytest.raises(ValueError, match=message):
        make(network=nx.path_graph("abc")).simulate(T, **start)

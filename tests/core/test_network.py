import pickle
from dataclasses import replace
from functools import partial

import networkx as nx
import numpy as np
import pytest

import benes_lib as bl
from benes_lib.core.network import snapshot

CONNECTIVITY = partial(bl.Connectivity, beta=0.5, delta=2)
UTILITY = partial(bl.Utility, beta=1e-3, preferences=bl.SNOBS)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_direction_weights_loops_and_repeats_are_dropped(kind):
    graph = kind()
    graph.add_nodes_from(["z", (0, 1), 7, "alone"])
    graph.add_edges_from([(7, "z"), ("z", 7), (7, "z"), (7, 7), (7, (0, 1))], weight=3)
    before = graph.copy()
    network = snapshot(graph)
    assert network.labels == ("z", (0, 1), 7, "alone")
    assert network.links.tolist() == [[0, 2], [1, 2]]
    assert network.links.dtype == np.int32
    assert nx.utils.graphs_equal(graph, before)


@pytest.mark.parametrize(
    "graph",
    [
        nx.gnm_random_graph(50, 200, seed=1),
        nx.relabel_nodes(nx.gnm_random_graph(50, 200, seed=1), lambda n: 49 - n),
        nx.karate_club_graph().subgraph(range(3, 20)),
        nx.empty_graph(3),
    ],
)
def test_links_agree_with_networkx(graph):
    network = snapshot(graph)
    named = {frozenset(network.labels[i] for i in link) for link in network.links}
    assert named == set(map(frozenset, graph.edges))


@pytest.mark.parametrize(
    ("make", "sizes"), [(CONNECTIVITY, {"k0": 156 / 34, "N": 34}), (UTILITY, {"N": 34, "E": 78})]
)
def test_a_model_measures_the_graph_once(make, sizes):
    graph = nx.karate_club_graph()
    on_graph, plain = make(network=graph), make(**sizes)
    graph.clear()
    assert on_graph.network.E == 78
    np.testing.assert_array_equal(on_graph.solve([5], I0=0.1).SI, plain.solve([5], I0=0.1).SI)
    for model in (on_graph, plain):
        copy = pickle.loads(pickle.dumps(model))
        assert copy == model
        assert hash(copy) == hash(model)
        assert replace(replace(copy, beta=0.25), beta=model.beta) == model
    assert not pickle.loads(pickle.dumps(on_graph)).network.links.flags.writeable
    for name, value in sizes.items():
        with pytest.raises(ValueError, match=f"not both; got {name}="):
            make(network=nx.karate_club_graph(), **{name: value})
        with pytest.raises(ValueError, match="not both"):
            replace(on_graph, **{name: value + 1})


@pytest.mark.parametrize("network", ["edges.csv", [(0, 1)], nx.Graph()])
def test_what_is_not_a_usable_graph_is_refused(network):
    with pytest.raises(ValueError, match="network must"):
        CONNECTIVITY(network=network)

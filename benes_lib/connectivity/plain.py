"""Model 2's agents, written to be read. ``Connectivity.simulate`` is the fast twin."""

import math
from collections.abc import Iterable, Iterator
from random import Random

from networkx import Graph, edge_boundary


def make_links(
    graph: Graph, infected: set[int], u: int, count: float, alpha: float, rng: Random
) -> int:
    """Link u to count strangers, rounding at random. Return how many it found."""
    made = 0
    for _ in range(math.floor(count + rng.random())):
        strangers = [v for v in graph if v != u and v not in graph[u]]
        weights = [alpha if v in infected else 1 for v in strangers]
        if sum(weights) > 0:
            graph.add_edge(u, rng.choices(strangers, weights)[0])
            made += 1
    return made


def drop_links(graph: Graph, u: int, count: int, rng: Random) -> None:
    """Remove count random links: u's own while it has any, and then anyone's."""
    for _ in range(count):
        graph.remove_edge(*rng.choice(list(graph.edges(u)) or list(graph.edges)))


def simulate(
    graph: Graph,
    infected: set[int],
    t: Iterable[float],
    *,
    beta: float,
    r: float = 0,
    delta: float,
    alpha: float = 0,
    links: str = "instantaneous",
    rng: Random,
) -> Iterator[tuple[Graph, set[int]]]:
    """Yield the network and the set of infected nodes at each time in t."""
    graph, infected, now = graph.copy(), set(infected), 0.0
    at_once, per_time = {"instantaneous": (delta, 0), "continuous": (0, delta)}[links]
    made = {u: make_links(graph, infected, u, at_once, alpha, rng) for u in infected}
    for report in t:
        while True:
            exposed = [v for _, v in edge_boundary(graph, infected)]  # one per SI link
            rates = [beta * len(exposed), r * len(infected), per_time * len(infected)]
            now += rng.expovariate(sum(rates)) if sum(rates) > 0 else math.inf
            if now > report:
                break
            event = rng.choices(["infection", "recovery", "new link"], rates)[0]
            u = rng.choice(exposed if event == "infection" else list(infected))
            if event == "infection":
                infected.add(u)
                made[u] = make_links(graph, infected, u, at_once, alpha, rng)
            elif event == "recovery":
                infected.remove(u)
                drop_links(graph, u, made[u], rng)
            else:
                make_links(graph, infected, u, 1, alpha, rng)
        now = report  # Waiting has no memory, so the clock can restart here.
        yield graph.copy(), set(infected)

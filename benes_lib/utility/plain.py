"""Model 3's agents, written to be read. ``Utility.simulate`` is the fast twin."""

from collections.abc import Iterable, Iterator
from random import Random

from networkx import Graph, edge_boundary

from benes_lib.utility.preferences import Preferences


def rewire(
    graph: Graph, infected: set[int], beta: float, preferences: Preferences, rng: Random
) -> None:
    """Let a random agent swap a neighbour it does not want for a stranger it does."""
    u = rng.choice(list(graph))
    I_n = sum(v in infected for v in graph[u])
    if u in infected:
        wants_infected = preferences.infected_assortative(beta=beta)
    else:
        wants_infected = not preferences.susceptible_assortative(
            I_n=I_n, S_n=len(graph[u]) - I_n, I_g=len(infected), beta=beta
        )
    wanted = infected if wants_infected else set(graph) - infected
    old = [v for v in graph[u] if v not in wanted]
    new = list(wanted - {u, *graph[u]})
    if old and new:
        graph.remove_edge(u, rng.choice(old))
        graph.add_edge(u, rng.choice(new))


def simulate(
    graph: Graph,
    infected: set[int],
    t: Iterable[float],
    *,
    beta: float,
    preferences: Preferences | None,
    rng: Random,
) -> Iterator[tuple[Graph, set[int]]]:
    """Yield the network and the set of infected nodes after each number of steps."""
    graph, infected, steps = graph.copy(), set(infected), 0
    for report in t:
        while steps + 1 <= report:
            if preferences is not None:
                rewire(graph, infected, beta, preferences, rng)
            SI_links = edge_boundary(graph, infected)
            infected |= {v for _, v in SI_links if rng.random() < beta}
            steps += 1
        yield graph.copy(), set(infected)

"""Choosing whom to link to: a random node that is neither oneself nor a neighbour."""

import numpy as np

from benes_lib.core.compiled.graph import Graph, infected_neighbours, members, rank
from benes_lib.core.compiled.jit import inline, subroutine
from benes_lib.core.compiled.random import OTHER, PARTNER, below, uniform

NOBODY = -1


@inline
def _are_linked(g: Graph, u: int, v: int) -> bool:
    if g.nodes[u].degree > 32 and g.nodes[u].degree > g.nodes[v].degree:
        u, v = v, u  # Spare a hub the search.
    node = g.nodes[u]
    g.tally[0].work += node.degree
    found = False
    for i in range(np.int64(node.degree)):
        found |= g.slots[np.uint64(node.start + i)].neighbour == v
    return found


@inline
def _choose_infected(g: Graph, weight_S: float, weight_I: float) -> bool:
    """Choose between the two states, by their total weights."""
    if weight_S == 0 or weight_I == 0:
        return weight_S == 0
    return bool(uniform(g.rng, OTHER) * (weight_S + weight_I) < weight_I)


@inline
def _anyone(g: Graph, infected: bool) -> int:
    return int(g.order[rank(g, infected, below(g.rng, PARTNER, members(g, infected)))])


@inline
def strangers(g: Graph, u: int, I_n: int) -> tuple[int, int]:
    """Count the susceptible and the infected strangers to a node with ``I_n`` infected links."""
    infected = g.tally[0].I - I_n - g.infected[u]
    return len(g.nodes) - 1 - g.nodes[u].degree - infected, infected


@subroutine
def _mark(g: Graph, u: int, mark: int) -> None:
    node = g.nodes[u]
    g.marked[u] = mark
    for i in range(np.int64(node.degree)):
        g.marked[g.slots[node.start + i].neighbour] = mark


@subroutine
def _scarce_stranger(g: Graph, u: int, weight_S: float, weight_I: float) -> int:
    """Count the strangers first. At most degree + 1 nodes are marked, so O(degree) draws do."""
    S, I = strangers(g, u, infected_neighbours(g, u))
    if weight_S * S + weight_I * I == 0:
        return NOBODY
    infected = _choose_infected(g, weight_S * S, weight_I * I)
    _mark(g, u, 1)
    v = u
    while g.marked[v]:
        v = _anyone(g, infected)
    _mark(g, u, 0)
    return v


@inline
def stranger(g: Graph, u: int, weight_S: float, weight_I: float) -> int:
    """Draw a stranger to ``u``, each weighted by its state. Return ``NOBODY`` if there is none."""
    I = g.tally[0].I
    all_S, all_I = weight_S * (len(g.nodes) - I), weight_I * I
    if all_S + all_I == 0:
        return NOBODY
    # A draw from everyone, if it happens to be a stranger, has the right distribution too.
    v = _anyone(g, _choose_infected(g, all_S, all_I))
    if v != u and not _are_linked(g, u, v):
        return v
    return _scarce_stranger(g, u, weight_S, weight_I)

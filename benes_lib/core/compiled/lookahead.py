"""Fetching from memory what the next few events will need. Nothing here changes a result.

An event follows a chain: a list, a link, a node, its slots. In a graph too large for the
processor's cache, each step would wait longer than a whole event takes. But the random streams
tell which entry will be drawn, so each step is requested some draws before the one that follows it.
"""

from typing import Any

import numpy as np

from benes_lib.core.compiled.graph import Graph, members, rank
from benes_lib.core.compiled.jit import inline, prefetch
from benes_lib.core.compiled.random import DROP, LINK, NODE, branch, foresee

_LARGE = 20_000  # links; a smaller graph stays in the cache


@inline
def _fetch_slots(g: Graph, u: int) -> None:
    node = g.nodes[u]
    prefetch(g.slots, np.int64(node.start))
    prefetch(g.slots, np.int64(node.start + node.degree))


@inline
def _future_exposed(g: Graph, ahead: int) -> int:
    """Guess whom a later draw will expose, or return node 0 if its link is not SI."""
    tally = g.tally[0]
    e = foresee(g.rng, LINK, tally.pooled if tally.pooling else tally.links, ahead)
    if tally.pooling:
        e = min(np.int64(g.pool[e]), tally.links - 1)
    u, v = g.ends[2 * e].node, g.ends[2 * e + 1].node
    return g.ends[2 * e + g.infected[u]].node * np.int64(g.infected[u] ^ g.infected[v])


@inline
def expect_links(g: Graph) -> None:
    """Prepare for the coming draws of an SI link."""
    tally = g.tally[0]
    if tally.links < _LARGE:
        return
    if tally.pooling:
        prefetch(g.pool, foresee(g.rng, LINK, tally.pooled, 24))
        prefetch(g.ends, 2 * np.int64(g.pool[foresee(g.rng, LINK, tally.pooled, 18)]))
    else:
        prefetch(g.ends, 2 * foresee(g.rng, LINK, tally.links, 24))
    prefetch(g.nodes, _future_exposed(g, 12))
    u = _future_exposed(g, 6)
    _fetch_slots(g, u)
    prefetch(g.order, np.int64(g.nodes[u].rank))


@inline
def expect_members(g: Graph, stream: int, infected: bool) -> None:
    """Prepare for the coming draws, from ``stream``, of a node in this state."""
    count = members(g, infected)
    if g.tally[0].links < _LARGE or count == 0:
        return
    prefetch(g.order, rank(g, infected, foresee(g.rng, stream, count, 16)))
    prefetch(g.nodes, np.int64(g.order[rank(g, infected, foresee(g.rng, stream, count, 11))]))
    _fetch_slots(g, np.int64(g.order[rank(g, infected, foresee(g.rng, stream, count, 6))]))


@inline
def expect_agents(g: Graph) -> None:
    """Prepare for the coming draws of any node."""
    if g.tally[0].links >= _LARGE:
        prefetch(g.nodes, foresee(g.rng, NODE, len(g.nodes), 8))
        _fetch_slots(g, foresee(g.rng, NODE, len(g.nodes), 4))


@inline
def expect_unlink(g: Graph, slot: int) -> None:
    """Prepare to remove the link in this slot."""
    prefetch(g.ends, np.int64(g.slots[slot].end))
    prefetch(g.nodes, np.int64(g.slots[slot].neighbour))


@inline
def expect_drops(g: Graph, made: Any) -> None:
    """Prepare for the links that the coming draws of an infected node will drop.

    This uses the ``DROP`` stream, which the caller must branch afresh from ``NODE``.
    """
    tally = g.tally[0]
    if tally.links < _LARGE:
        return
    prefetch(made, np.int64(g.order[foresee(g.rng, NODE, tally.I, 6)]))
    for ahead in (2, 1):  # First the links and the neighbours, then the neighbours' slots.
        u = g.order[foresee(g.rng, NODE, tally.I, ahead)]
        start, degree = g.nodes[u].start, np.int64(g.nodes[u].degree)
        branch(g.rng, DROP, NODE, ahead)
        for i in range(min(made[u], degree, 4)):
            slot = start + foresee(g.rng, DROP, degree - i, i + 1)
            if ahead == 2:
                expect_unlink(g, slot)
                prefetch(g.ends, np.int64(g.slots[start + degree - 1 - i].end))
            else:
                _fetch_slots(g, np.int64(g.slots[slot].neighbour))

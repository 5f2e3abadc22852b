import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.random import Generator

from ecdbench import Expander, Floats, Network, Nodes, kernel, parameter
from ecdbench_plugins.algorithms import tournament
from ecdbench_plugins.algorithms.instructions import inlined, prefetch
from ecdbench_plugins.algorithms.tournament import ABSENT

# A node's status. Until it is discovered, that is the side of its opinion.
NEUTRAL, POSITIVE, NEGATIVE, QUEUED, AFFECTED, MEMBER, EVICTED = range(7)

# What a priority is made of, together in one cache line.
CANDIDATE = np.dtype([("weight", "f8"), ("inside", "i4"), ("degree", "i4")])


class Edges(NamedTuple):
    out_start: Nodes
    out_nodes: Nodes
    in_start: Nodes
    in_nodes: Nodes
    directed: bool


class Stats(NamedTuple):
    """What an expansion knows of the nodes. It restores what it touches, so the arrays serve every seed."""

    status: Any
    candidates: Any
    links: Nodes  # for each node, its out-neighbours in the chamber
    discovered: Nodes  # the paper's A, in order; its newest part is N
    changed: Nodes  # N_affected, then N


class Queue(NamedTuple):
    """The paper's H. With a ``bound``, ``mirror`` has its keys negated and its nodes reversed."""

    tree: Floats
    mirror: Floats
    first_leaf: int
    last_leaf: int
    bound: int


@dataclass
class Sse(Expander):
    """Score-based seed expansion: add the same-side candidate that is best embedded in the chamber.

    A candidate with ``in`` out-neighbours inside and ``out`` outside has the priority
    in/out · score · |opinion|, or ``in`` when ``out`` is 0. Algorithm 2 of the JECHO paper.

    A joining node discovers its out-neighbours whose opinion has the seed's sign. A candidate's ``in`` starts
    as the number of its out-neighbours in the chamber. One that ``max_queue`` drops never returns; the
    paper's Appendix D keeps 500.

    >>> from ecdbench import Graph
    >>> path = Network(Graph.from_edges([0, 1, 2], [1, 2, 3], directed=False), [-1, 0.5, 1, 1])
    >>> Sse().expand(path, 2, np.ones(4), 4, np.random.default_rng(0)).tolist()
    [2, 3, 1]
    """

    counts: Literal["printed", "exact"] = parameter(
        "printed",
        "`in` rises as an out-neighbour is discovered (the paper's listing) or as it joins (its prose)",
    )
    max_queue: int | None = parameter(None, "keep only this many of the best candidates", at_least=1)

    thread_safe = True

    def expand(self, network: Network, seed: int, scores: Floats, limit: int, rng: Generator) -> Nodes:
        return self.prepare(network, scores, limit)(seed, rng)

    def prepare(self, network: Network, scores: Floats, limit: int) -> Callable[[int, Generator], Nodes]:
        graph, opinions = network.graph, network.opinions
        edges, count, exact = (*graph.csr, graph.directed), graph.node_count, self.counts == "exact"
        sides = (POSITIVE * (opinions > 0) + NEGATIVE * (opinions < 0)).astype(np.uint8)
        weights = np.clip(scores * np.abs(opinions), -1e290, 1e290)  # So that no priority overflows.
        threads = threading.local()

        def expand(seed: int, rng: Generator) -> Nodes:
            if sides[seed] == NEUTRAL:
                return np.array([seed], dtype=np.int32)
            if not hasattr(threads, "stats"):
                threads.stats = tuple(_new_stats(sides, weights, graph.out_degrees))
                threads.queue = tuple(_new_queue(count, self.max_queue))
            return _grow(edges, threads.stats, threads.queue, int(seed), min(limit, count), exact)

        return expand


def _new_stats(sides: Any, weights: Floats, degrees: Nodes) -> Stats:
    candidates = np.empty(len(sides), dtype=CANDIDATE)
    candidates["weight"], candidates["degree"] = weights, degrees
    return Stats(sides.copy(), candidates, *np.zeros((3, len(sides) + 1), dtype=np.int32))


def _new_queue(count: int, bound: int | None) -> Queue:
    tree, first_leaf = tournament.empty(count)
    mirror, _ = tournament.empty(count if bound else 0)
    return Queue(tree, mirror, first_leaf, first_leaf + count - 1, bound or 0)


@kernel
def _grow(edge_fields: Any, stat_fields: Any, queue_fields: Any, seed: int, limit: int, exact: bool) -> Nodes:
    """Algorithm 2, less its choice of the best prefix. Numba takes plain tuples faster than named ones."""
    edges, stats, queue = Edges(*edge_fields), Stats(*stat_fields), Queue(*queue_fields)
    chamber = np.empty(limit, dtype=np.int32)
    side = stats.status[seed]
    stats.discovered[0] = node = seed
    size, queued, known = 0, 0, 1
    while True:
        _add_to_chamber(edges, stats, node)
        chamber[size] = node
        size += 1
        if size == limit:
            break
        first_new, known = known, _discover(edges, stats, queue, node, side, known)
        changed = 0
        if exact:
            changed = _list_affected(edges, stats, node, changed)
        else:
            for index in range(first_new, known):
                changed = _list_affected(edges, stats, stats.discovered[index], changed)
        changed = _list_new(edges, stats, first_new, known, changed)
        _update_priorities(stats, queue, changed)
        queued = _evict_worst(stats, queue, queued + known - first_new)
        if queued == 0:
            break
        node = _pop(edges, queue)
        queued -= 1
    _restore(edges, stats, queue, chamber[:size], side, known)
    return chamber[:size]


@inlined
def _add_to_chamber(edges: Edges, stats: Stats, node: int) -> None:
    stats.status[node] = MEMBER
    if edges.directed:
        for edge in range(np.uint32(edges.in_start[node]), np.uint32(edges.in_start[node + 1])):
            stats.links[np.uint32(edges.in_nodes[edge])] += 1


@inlined
def _discover(edges: Edges, stats: Stats, queue: Queue, node: int, side: int, known: int) -> int:
    """Append N, the unseen out-neighbours on the seed's side, to A. Returns the new length of A."""
    first_new = known
    for edge in range(np.uint32(edges.out_start[node]), np.uint32(edges.out_start[node + 1])):
        target = np.uint32(edges.out_nodes[edge])
        prefetch(edges.in_start, target)
        stats.discovered[np.uint32(known)] = target
        known += stats.status[target] == side
    for index in range(np.uint32(first_new), np.uint32(known)):
        target = np.uint32(stats.discovered[index])
        prefetch(edges.in_nodes, edges.in_start[target])
        prefetch(edges.in_nodes, edges.in_start[target + 1] - 1)
        prefetch(stats.candidates, target)
        prefetch(queue.tree, queue.first_leaf + target)
    return known


@inlined
def _list_affected(edges: Edges, stats: Stats, cause: int, changed: int) -> int:
    """Add to N_affected the queued nodes with an edge to ``cause``. Returns the length of the list."""
    target = np.uint32(cause)
    for edge in range(np.uint32(edges.in_start[target]), np.uint32(edges.in_start[target + 1])):
        source = np.uint32(edges.in_nodes[edge])
        is_queued = stats.status[source] == QUEUED
        stats.status[source] += is_queued  # To AFFECTED, so that it counts once a step.
        stats.changed[np.uint32(changed)] = source
        changed += is_queued
    return changed


@inlined
def _list_new(edges: Edges, stats: Stats, first_new: int, known: int, changed: int) -> int:
    """List N too, with an ``in`` that is one too low, since the update raises it."""
    for index in range(np.uint32(first_new), np.uint32(known)):
        node = np.uint32(stats.discovered[index])
        # Without directions, any earlier member beside it would have discovered it.
        stats.candidates[node]["inside"] = stats.links[node] - 1 if edges.directed else 0
        stats.changed[changed] = node
        changed += 1
    return changed


@inlined
def _update_priorities(stats: Stats, queue: Queue, changed: int) -> None:
    """Raise ``in`` for each listed node, and push it or update its key."""
    for index in range(changed):
        node = stats.changed[index]
        stats.status[np.uint32(node)] = QUEUED
        candidate = stats.candidates[np.uint32(node)]
        candidate["inside"] += 1
        inside, outside = candidate["inside"], candidate["degree"] - candidate["inside"]
        priority = inside / outside * candidate["weight"] if outside else float(inside)
        leaf = queue.first_leaf + node
        if priority >= queue.tree[np.uint64(leaf)]:
            tournament.promote(queue.tree, leaf, priority)
        else:
            tournament.assign(queue.tree, leaf, priority)
        if queue.bound:
            tournament.assign(queue.mirror, queue.last_leaf - node, -priority)


@inlined
def _evict_worst(stats: Stats, queue: Queue, queued: int) -> int:
    """Bring the queue within its bound. Returns its length."""
    while queue.bound and queued > queue.bound:
        worst = queue.last_leaf - queue.first_leaf - tournament.winner(queue.mirror, queue.first_leaf)
        stats.status[worst] = EVICTED
        tournament.assign(queue.tree, queue.first_leaf + worst, ABSENT)
        tournament.assign(queue.mirror, queue.last_leaf - worst, ABSENT)
        queued -= 1
    return queued


@inlined
def _pop(edges: Edges, queue: Queue) -> int:
    node = tournament.winner(queue.tree, queue.first_leaf)
    prefetch(edges.out_nodes, edges.out_start[node])
    prefetch(edges.in_nodes, edges.in_start[node])
    tournament.assign(queue.tree, queue.first_leaf + node, ABSENT)
    if queue.bound:
        tournament.assign(queue.mirror, queue.last_leaf - node, ABSENT)
    return node


@kernel
def _restore(edges: Edges, stats: Stats, queue: Queue, chamber: Nodes, side: int, known: int) -> None:
    for node in stats.discovered[:known]:
        stats.status[node] = side
        tournament.erase(queue.tree, queue.first_leaf + node)
        if queue.bound:
            tournament.erase(queue.mirror, queue.last_leaf - node)
    if edges.directed:
        for node in chamber:
            for edge in range(np.uint32(edges.in_start[node]), np.uint32(edges.in_start[node + 1])):
                stats.links[np.uint32(edges.in_nodes[edge])] = 0

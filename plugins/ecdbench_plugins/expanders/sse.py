import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.random import Generator

from ecdbench import Expander, Floats, Network, Nodes, kernel, parameter
from ecdbench_plugins.algorithms import heap

# A node's status. Until it is discovered, that is the side of its opinion.
NEUTRAL, POSITIVE, NEGATIVE, QUEUED, AFFECTED, MEMBER, EVICTED = range(7)

# All that the queue knows of a node, in one cache line.
CANDIDATE = np.dtype([("weight", "f8"), ("inside", "i4"), ("place", "i4")])


@dataclass
class Sse(Expander):
    """Score-based seed expansion: add the same-side candidate that is best embedded in the chamber.

    A candidate with ``in`` out-neighbours inside and ``out`` outside has the priority
    in/out · score · |opinion|, or ``in`` when ``out`` is 0. Algorithm 2 of the JECHO paper.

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
        arrays = graph.out_start, graph.out_nodes, graph.in_start, graph.in_nodes
        settings = graph.directed, self.counts == "exact", self.max_queue or 0, min(limit, graph.node_count)
        sides = (POSITIVE * (opinions > 0) + NEGATIVE * (opinions < 0)).astype(np.uint8)
        weights = scores * np.abs(opinions)
        threads = threading.local()

        def expand(seed: int, rng: Generator) -> Nodes:
            if sides[seed] == NEUTRAL:
                return np.array([seed], dtype=np.int32)
            if not hasattr(threads, "workspace"):
                threads.workspace = _workspace(sides, weights)
            return _grow(*arrays, *settings, int(seed), *threads.workspace)  # type: ignore[call-arg]

        return expand


def _workspace(sides: Any, weights: Floats) -> tuple[Any, ...]:
    """One thread's arrays. An expansion restores what it touches, so they serve every seed."""
    candidates = np.zeros(len(sides), dtype=CANDIDATE)
    candidates["weight"] = weights
    keys, lists = np.empty((2, len(sides) + 1)), np.empty((5, len(sides) + 1), dtype=np.int32)
    return sides.copy(), candidates, candidates["place"], keys, lists


@kernel
def _grow(
    out_start: Nodes,
    out_nodes: Nodes,
    in_start: Nodes,
    in_nodes: Nodes,
    directed: bool,
    exact: bool,
    max_queue: int,
    limit: int,
    seed: int,
    status: Any,
    candidates: Any,
    places: Nodes,
    keys: Floats,
    lists: Nodes,
) -> Nodes:
    priorities, queue, discovered, changed = keys[0], lists[0], lists[1], lists[2]
    # A bounded queue is mirrored by a heap of negated priorities and reversed node numbers, worst on top.
    mirror_keys, mirror, mirror_places, last_node = keys[1], lists[3], lists[4], len(status) - 1
    order = np.empty(limit, dtype=np.int32)
    side = status[seed]
    discovered[0] = node = seed
    size, queued, known = 0, 0, 1
    while True:
        status[node] = MEMBER
        order[size] = node
        size += 1
        if size == limit:
            break

        # The scans write every neighbour and keep only some, which avoids a branch per edge.
        first_new = known
        for edge in range(np.uint32(out_start[node]), np.uint32(out_start[node + 1])):
            discovered[np.uint32(known)] = out_nodes[edge]
            known += status[np.uint32(out_nodes[edge])] == side
        affected = 0
        for index in range(1 if exact else known - first_new):
            cause = node if exact else discovered[first_new + index]
            for edge in range(np.uint32(in_start[cause]), np.uint32(in_start[cause + 1])):
                source = np.uint32(in_nodes[edge])
                is_queued = status[source] == QUEUED
                status[source] += is_queued  # To AFFECTED, so that it counts once a step.
                changed[np.uint32(affected)] = source
                affected += is_queued

        for index in range(affected + known - first_new):
            is_new = index >= affected
            other = discovered[first_new + index - affected] if is_new else changed[index]
            candidate = candidates[other]
            status[other] = QUEUED
            if not is_new:
                candidate["inside"] += 1
            elif directed:
                inside = 0
                for edge in range(np.uint32(out_start[other]), np.uint32(out_start[other + 1])):
                    inside += status[np.uint32(out_nodes[edge])] == MEMBER
                candidate["inside"] = inside
            else:  # Any earlier member beside it would have discovered it.
                candidate["inside"] = 1
            inside = candidate["inside"]
            outside = out_start[other + 1] - out_start[other] - inside
            priority = inside / outside * candidate["weight"] if outside else float(inside)
            place = queued if is_new else candidate["place"]
            queued += is_new
            if is_new or priority >= priorities[place]:
                heap.rise(priorities, queue, places, place, priority, other)
            else:
                heap.settle(priorities, queue, places, queued, place, priority, other)
            if max_queue:
                twin = np.int32(last_node - other)
                place = queued - 1 if is_new else mirror_places[twin]
                heap.settle(mirror_keys, mirror, mirror_places, queued, place, -priority, twin)

        while max_queue and queued > max_queue:
            worst = last_node - mirror[0]
            status[worst] = EVICTED
            heap.remove(priorities, queue, places, queued, worst)
            heap.remove(mirror_keys, mirror, mirror_places, queued, last_node - worst)
            queued -= 1
        if queued == 0:
            break
        node = np.int64(queue[0])
        heap.remove(priorities, queue, places, queued, node)
        if max_queue:
            heap.remove(mirror_keys, mirror, mirror_places, queued, last_node - node)
        queued -= 1

    for index in range(known):
        status[discovered[index]] = side
    return order[:size]

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.random import Generator

from ecdbench import Expander, Floats, Network, Nodes, kernel, parameter
from ecdbench_plugins.algorithms import tournament
from ecdbench_plugins.algorithms.instructions import prefetch
from ecdbench_plugins.algorithms.tournament import ABSENT

# A node's status. Until it is discovered, that is the side of its opinion.
NEUTRAL, POSITIVE, NEGATIVE, QUEUED, AFFECTED, MEMBER, EVICTED = range(7)

# What a priority is made of, together in one cache line.
CANDIDATE = np.dtype([("weight", "f8"), ("inside", "i4"), ("degree", "i4")])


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
        settings = graph.directed, self.counts == "exact", self.max_queue or 0, min(limit, graph.node_count)
        sides = (POSITIVE * (opinions > 0) + NEGATIVE * (opinions < 0)).astype(np.uint8)
        weights = np.clip(scores * np.abs(opinions), -1e290, 1e290)  # So that no priority overflows.
        threads = threading.local()

        def expand(seed: int, rng: Generator) -> Nodes:
            if sides[seed] == NEUTRAL:
                return np.array([seed], dtype=np.int32)
            if not hasattr(threads, "workspace"):
                threads.workspace = _workspace(
                    sides, weights, graph.out_degrees, bounded=bool(self.max_queue)
                )
            return _grow(*graph.csr, *settings, int(seed), *threads.workspace)

        return expand


def _workspace(sides: Any, weights: Floats, degrees: Nodes, *, bounded: bool) -> tuple[Any, ...]:
    """One thread's arrays. An expansion restores what it touches, so they serve every seed."""
    count = len(sides)
    candidates = np.empty(count, dtype=CANDIDATE)
    candidates["weight"], candidates["degree"] = weights, degrees
    queue, first_leaf = tournament.empty(count)
    mirror, _ = tournament.empty(count if bounded else 0)
    links, discovered, changed = (np.zeros(count + 1, dtype=np.int32) for _ in range(3))
    return sides.copy(), candidates, links, discovered, changed, queue, mirror, first_leaf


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
    links: Nodes,  # For each node, its out-neighbours in the chamber.
    discovered: Nodes,
    changed: Nodes,
    queue: Floats,
    mirror: Floats,  # The queue with keys negated and nodes reversed, so that the worst candidate wins.
    first_leaf: int,
) -> Nodes:
    last_node = len(status) - 1
    order = np.empty(limit, dtype=np.int32)
    side = status[seed]
    discovered[0] = node = seed
    size, queued, known = 0, 0, 1
    while True:
        status[node] = MEMBER
        order[size] = node
        size += 1
        # The scans write every neighbour and keep only some, which avoids a branch for each edge.
        first_new = known
        for edge in range(np.uint32(out_start[node]), np.uint32(out_start[node + 1])):
            target = np.uint32(out_nodes[edge])
            prefetch(in_start, target)
            discovered[np.uint32(known)] = target
            known += status[target] == side
        for index in range(np.uint32(first_new), np.uint32(known)):
            target = np.uint32(discovered[index])
            prefetch(in_nodes, in_start[target])
            prefetch(in_nodes, in_start[target + 1] - 1)
            prefetch(candidates, target)
            prefetch(queue, first_leaf + target)
        if directed:
            for edge in range(np.uint32(in_start[node]), np.uint32(in_start[node + 1])):
                links[np.uint32(in_nodes[edge])] += 1
        if size == limit:
            break

        affected = 0
        for index in range(1 if exact else known - first_new):
            cause = np.uint32(node if exact else discovered[first_new + index])
            for edge in range(np.uint32(in_start[cause]), np.uint32(in_start[cause + 1])):
                source = np.uint32(in_nodes[edge])
                is_queued = status[source] == QUEUED
                status[source] += is_queued  # To AFFECTED, so that it counts once a step.
                changed[np.uint32(affected)] = source
                affected += is_queued
        for index in range(np.uint32(first_new), np.uint32(known)):
            other = np.uint32(discovered[index])
            # Without directions, any earlier member beside it would have discovered it.
            candidates[other]["inside"] = links[other] - 1 if directed else 0
            changed[affected] = other
            affected += 1
        queued += known - first_new

        for index in range(affected):
            other = np.uint32(changed[index])
            status[other] = QUEUED
            candidate = candidates[other]
            candidate["inside"] += 1
            inside, outside = candidate["inside"], candidate["degree"] - candidate["inside"]
            priority = inside / outside * candidate["weight"] if outside else float(inside)
            leaf = first_leaf + changed[index]
            if priority >= queue[np.uint64(leaf)]:
                tournament.promote(queue, leaf, priority)
            else:
                tournament.assign(queue, leaf, priority)
            if max_queue:
                tournament.assign(mirror, first_leaf + last_node - changed[index], -priority)
        while max_queue and queued > max_queue:
            worst = last_node - tournament.winner(mirror, first_leaf)
            status[worst] = EVICTED
            tournament.assign(queue, first_leaf + worst, ABSENT)
            tournament.assign(mirror, first_leaf + last_node - worst, ABSENT)
            queued -= 1
        if queued == 0:
            break
        node = tournament.winner(queue, first_leaf)
        prefetch(out_nodes, out_start[node])
        prefetch(in_nodes, in_start[node])
        tournament.assign(queue, first_leaf + node, ABSENT)
        if max_queue:
            tournament.assign(mirror, first_leaf + last_node - node, ABSENT)
        queued -= 1

    for index in range(known):
        status[discovered[index]] = side
        tournament.erase(queue, first_leaf + discovered[index])
        if max_queue:
            tournament.erase(mirror, first_leaf + last_node - discovered[index])
    for index in range(size if directed else 0):
        for edge in range(np.uint32(in_start[order[index]]), np.uint32(in_start[order[index] + 1])):
            links[np.uint32(in_nodes[edge])] = 0
    return order[:size]

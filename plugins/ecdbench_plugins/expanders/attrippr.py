import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

from ecdbench import Expander, Floats, Network, Nodes, kernel, parameter
from ecdbench_plugins.algorithms.pagerank import AttributedWalk


@dataclass(kw_only=True)
class AttriPpr(AttributedWalk, Expander):
    """Attributed personalised PageRank: the seed, then nodes by falling rank from it.

    The attributed walk restarts at the seed. Its part that ignores the seed is solved once, and the rest
    is pushed out from each seed locally. Algorithm 3 of the JECHO paper.

    With m edges and c = (1 − a)(1 − b), the errors of all ranks sum to at most ``tolerance``·m/(1 − c)². The
    default solves a small graph in full and a large one locally.

    >>> from ecdbench import Graph
    >>> path = Network(Graph.from_edges([0, 1, 2], [1, 2, 3], directed=False), [1, 1, -1, 1])
    >>> AttriPpr().expand(path, 0, np.ones(4), 4, np.random.default_rng(0)).tolist()
    [0, 1, 3]
    """

    same_sign: bool = parameter(True, "skip nodes whose opinion has another sign than the seed's")
    tolerance: float | None = parameter(
        None, "most walk mass left unpushed on an edge; null is 1e-11·n, but at most 3e-7", at_least=1e-15
    )

    thread_safe = True

    def expand(self, network: Network, seed: int, scores: Floats, limit: int, rng: Generator) -> Nodes:
        return self.prepare(network, scores, limit)(seed, rng)

    def prepare(self, network: Network, scores: Floats, limit: int) -> Callable[[int, Generator], Nodes]:
        rank_from = self.ranker(network, limit)
        signs = np.sign(network.opinions)

        def expand(seed: int, rng: Generator) -> Nodes:
            nodes, ranks = rank_from(seed)
            ranks[0] = np.inf
            if len(nodes) > limit:
                high = ranks >= np.partition(ranks, -limit)[-limit]
                nodes, ranks = nodes[high], ranks[high]
            order = nodes[np.lexsort((nodes, -ranks))[:limit]]
            return order[signs[order] == signs[seed]] if self.same_sign else order

        return expand

    def ranker(self, network: Network, limit: int) -> Callable[[int], tuple[Nodes, Floats]]:
        """From a seed to nodes and their ranks: the seed first, and the top ``limit`` among the rest."""
        graph = network.graph
        background = self.background(network)
        sunk_background = background[graph.out_degrees == 0].sum()
        # Of the nodes that a push does not reach, only these can rank high.
        prominent = np.argsort(-background, kind="stable")[:limit].astype(np.int32)
        # A small graph costs little to solve in full, so only a large one gets a coarse tolerance.
        tolerance = self.tolerance or min(1e-11 * graph.node_count, 3e-7)
        threads = threading.local()

        def rank_from(seed: int) -> tuple[Nodes, Floats]:
            if not hasattr(threads, "workspace"):
                threads.workspace = _workspace(graph.node_count)
            walk = graph.out_start, graph.out_nodes, self.damping, tolerance
            nodes, visits, sunk = _push(*walk, int(seed), prominent, *threads.workspace)
            return nodes, background[nodes] + self.restart_weight(sunk_background, sunk) * visits

        return rank_from


def _workspace(node_count: int) -> tuple[Any, ...]:
    """One thread's arrays. A push zeroes what it touches, so they serve every seed."""
    return np.zeros(node_count), np.zeros(node_count), np.empty(node_count + 1, dtype=np.int32)


@kernel
def _push(
    out_start: Nodes,
    out_nodes: Nodes,
    damping: float,
    tolerance: float,
    seed: int,
    also: Nodes,
    arrived: Floats,
    passed_on: Floats,
    reached: Nodes,
) -> tuple[Nodes, Floats, float]:
    """The reached nodes and ``also``, their visits from the seed, and the sum of the visits to sinks."""
    reached[0], arrived[seed] = seed, 1.0
    count, moved = 1, True
    while moved:
        moved = False
        index = 0
        while index < count:
            node = reached[index]
            index += 1
            start, end = np.uint32(out_start[node]), np.uint32(out_start[node + 1])
            outflow = damping * (arrived[node] - passed_on[node])
            if start == end or outflow <= tolerance * (end - start):
                continue
            passed_on[node], moved = arrived[node], True
            share = outflow / (end - start)
            for edge in range(start, end):
                target = np.uint32(out_nodes[edge])
                reached[np.uint32(count)] = target
                count += arrived[target] == 0
                arrived[target] += share
    for node in also:
        reached[count] = node
        count += arrived[node] == 0
    visits, sunk = np.empty(count), 0.0
    for index in range(count):
        node = reached[index]
        visits[index] = arrived[node]
        sunk += arrived[node] * (out_start[node] == out_start[node + 1])
        arrived[node] = passed_on[node] = 0.0
    return reached[:count].copy(), visits, sunk

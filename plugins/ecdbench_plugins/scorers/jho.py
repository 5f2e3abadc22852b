from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ecdbench import Floats, Network, Nodes, Scorer, kernel, parameter, thread_count, thread_map

# Threads take turns over runs of this many nodes, which spreads the hubs among them.
STRIPE = 64
# Below this, starting threads costs more than they save.
EDGES_PER_THREAD = 20_000


@dataclass
class Jho(Scorer):
    """Jaccard-based homophily: agreement with the out-neighbours whose audience is most alike.

    JHO(u) is the mean of 1 − (o_u − o_v)²/4 over u's out-neighbours v, each weighted by the Jaccard
    index of the two out-neighbourhoods, and 0 when all weights are 0. Equation 1 of the JECHO paper.

    >>> from ecdbench import Graph
    >>> triangle_with_tail = Graph.from_edges([0, 0, 1, 2], [1, 2, 2, 3], directed=False)
    >>> Jho().score(Network(triangle_with_tail, [1, 1, 0, 0]), np.random.default_rng(0)).round(3).tolist()
    [0.893, 0.893, 0.75, 0.0]
    """

    closed: bool = parameter(False, "count each node in its own neighbourhood, as the authors' program does")

    def score(self, network: Network, rng: Generator) -> Floats:
        graph = network.graph
        arrays = graph.out_start, graph.out_nodes, graph.in_start, graph.in_nodes
        shared = np.empty(graph.edge_count, dtype=np.int32)
        shares = min(thread_count(), 1 + graph.edge_count // EDGES_PER_THREAD)
        thread_map(
            lambda share: _count_shared(*arrays, graph.directed, self.closed, share, shares, shared),
            range(shares),
        )
        return _weighted_agreement(graph.out_start, graph.out_nodes, network.opinions, shared, self.closed)


@kernel
def _count_shared(
    out_start: Nodes,
    out_nodes: Nodes,
    in_start: Nodes,
    in_nodes: Nodes,
    directed: bool,
    closed: bool,
    share: int,
    shares: int,
    shared: Nodes,
) -> None:
    """For each edge, the size of the intersection. Its larger side is marked and its smaller one scanned."""
    node_count = len(out_start) - 1
    marked = np.zeros(node_count, dtype=np.uint8)
    for first in range(share * STRIPE, node_count, shares * STRIPE):
        for node in range(first, min(first + STRIPE, node_count)):
            degree = out_start[node + 1] - out_start[node]
            for edge in range(out_start[node], out_start[node + 1]):
                marked[out_nodes[edge]] = 1
            marked[node] = closed
            for edge in range(in_start[node], in_start[node + 1]):
                source = in_nodes[edge]
                start, end = out_start[source], out_start[source + 1]
                if end - start < degree or (end - start == degree and source < node):
                    count, place = closed * marked[source], start
                    for other in range(np.uint32(start), np.uint32(end)):
                        count += marked[np.uint32(out_nodes[other])]
                        place += out_nodes[other] < node
                    shared[place] = count
                    if not directed:
                        shared[edge] = count
            for edge in range(out_start[node], out_start[node + 1] if directed else 0):
                target = out_nodes[edge]
                start, end = out_start[target], out_start[target + 1]
                if end - start < degree or (end - start == degree and target < node):
                    count = closed * marked[target]
                    for other in range(np.uint32(start), np.uint32(end)):
                        count += marked[np.uint32(out_nodes[other])]
                    shared[edge] = count
            for edge in range(out_start[node], out_start[node + 1]):
                marked[out_nodes[edge]] = 0
            marked[node] = 0


@kernel
def _weighted_agreement(
    out_start: Nodes, out_nodes: Nodes, opinions: Floats, shared: Nodes, closed: bool
) -> Floats:
    scores = np.zeros(len(opinions))
    for node in range(len(opinions)):
        own_size = out_start[node + 1] - out_start[node] + closed
        agreement = weight = 0.0
        for edge in range(np.uint32(out_start[node]), np.uint32(out_start[node + 1])):
            target = np.uint32(out_nodes[edge])
            other_size = out_start[target + 1] - out_start[target] + closed
            jaccard = shared[edge] / (own_size + other_size - shared[edge])
            gap = opinions[node] - opinions[target]
            agreement += jaccard * (1 - gap * gap / 4)
            weight += jaccard
        if weight > 0:
            scores[node] = agreement / weight
    return scores

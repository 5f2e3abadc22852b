from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ecdbench import Floats, Network, Nodes, Scorer, kernel, parameter
from ecdbench_plugins.algorithms.overlaps import shared_neighbour_counts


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
        shared = shared_neighbour_counts(graph, closed=self.closed)
        return _weighted_agreement(graph.out_start, graph.out_nodes, network.opinions, shared, self.closed)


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

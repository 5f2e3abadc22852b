from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ecdbench import Floats, Network, Scorer
from ecdbench_plugins.algorithms.pagerank import AttributedWalk


@dataclass(kw_only=True)
class AttriRank(AttributedWalk, Scorer):
    """PageRank that also jumps to nodes of typical opinion, as the JECHO paper adapts AttriRank.

    The attributed walk's fixed point, with restarts at a uniform node.
    """

    def score(self, network: Network, rng: Generator) -> Floats:
        graph = network.graph
        sinks = graph.out_degrees == 0
        background = self.background(network)
        visits = self.visits(graph, np.full(graph.node_count, 1 / graph.node_count))
        return background + self.restart_weight(background[sinks].sum(), visits[sinks].sum()) * visits

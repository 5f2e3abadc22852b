"""How closely each node agrees with its out-neighbours."""

import numpy as np

from ecdbench import Floats, Network, Nodes, kernel


def mean_agreement(network: Network, *, squared: bool) -> Floats:
    """The mean of 1 − d, or of 1 − d², with d half the opinion gap; 0 without out-neighbours."""
    return _mean_agreement(network.graph.out_start, network.graph.out_nodes, network.opinions, squared)


@kernel
def _mean_agreement(out_start: Nodes, out_nodes: Nodes, opinions: Floats, squared: bool) -> Floats:
    means = np.zeros(len(opinions))
    for node in range(len(opinions)):
        total = 0.0
        for edge in range(out_start[node], out_start[node + 1]):
            distance = abs(opinions[node] - opinions[out_nodes[edge]]) / 2
            total += 1 - (distance * distance if squared else distance)
        means[node] = total / max(out_start[node + 1] - out_start[node], 1)
    return means

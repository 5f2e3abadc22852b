from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ecdbench import Floats, Measure, Network, Nodes, Skipped, kernel
from ecdbench_plugins.measures.opinions import sides_of
from ecdbench_plugins.measures.undirected import adjacency_with_edges, dot


@dataclass
class AdaptiveEI(Measure):
    """How much denser edges are within the sides than between them, from −1 to 1.

    (ρ₊₊ + ρ₋₋ − 2ρ₊₋) / (ρ₊₊ + ρ₋₋ + 2ρ₊₋), with ρ the edge densities of the undirected graph. The sides are
    the opinions' signs, and a node at 0 is on neither (Chen and others 2021). Categories are sides too: the
    mean density within them is set against the density between any two.
    """

    of = "network"
    stronger = "higher"
    understands = frozenset({"weights", "categories"})

    def value(self, network: Network, rng: Generator) -> float:
        adjacency = adjacency_with_edges(network.graph)
        sides = sides_of(network, slice(None), 2, "the network")
        sizes = np.bincount(sides + 1)[1:].astype(np.float64)
        inside, across = _weights_by_side(
            adjacency.indptr, adjacency.indices, adjacency.data, sides, len(sizes)
        )
        within = np.mean(inside / (sizes * (sizes - 1)))
        between = across / (sizes.sum() ** 2 - dot(sizes, sizes))
        if not within + between:
            raise Skipped("no edge joins two nodes that take a side")
        return float((within - between) / (within + between))


@kernel
def _weights_by_side(
    start: Nodes, neighbours: Nodes, weights: Floats, sides: Nodes, count: int
) -> tuple[Floats, float]:
    """The weight within each side, and that between sides."""
    inside, across = np.zeros(count), 0.0
    for node in range(len(sides)):
        side, same = sides[node], 0.0
        if side >= 0:
            for edge in range(np.uint32(start[node]), np.uint32(start[node + 1])):
                other = sides[np.uint32(neighbours[edge])]
                same += weights[edge] * (other == side)
                across += weights[edge] * ((other != side) & (other >= 0))
            inside[side] += same
    return inside, across

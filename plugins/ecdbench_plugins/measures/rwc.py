from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ecdbench import Measure, Network, parameter
from ecdbench_plugins.measures.laplacian.solver import LaplacianSolver
from ecdbench_plugins.measures.opinions import require_few, sides_of
from ecdbench_plugins.measures.undirected import induced, largest_component, strengths_of


@dataclass
class RandomWalkControversy(Measure):
    """How much likelier a random walk is to end on its own side than on the other, from −1 to 1.

    The exact variant with absorbing hubs of Garimella and others' (2018) random walk controversy. In the
    largest component of the undirected graph, each side's nodes of highest degree end a walk, with ties going
    to the lower node. The value is the mean chance of ending on the positive side from that side's other
    nodes, less the same from the negative side's. With K categories as sides it is (ΣP − 1)/(K − 1), where P
    is the mean chance of ending in the category of the start. A category with too few nodes is no side.
    """

    of = "network"
    stronger = "higher"
    understands = frozenset({"weights", "categories"})
    hubs: int = parameter(10, "nodes on each side that end a walk", at_least=1)

    def value(self, network: Network, rng: Generator) -> float:
        nodes, adjacency = largest_component(network.graph)
        sides = sides_of(network, nodes, self.hubs + 1, "the largest component")
        count = int(sides.max()) + 1
        require_few(count, "categories")
        strengths = strengths_of(network.graph)[nodes].astype(np.float32)  # Rounding must not break a tie.
        ends = np.zeros(len(nodes), dtype=bool)
        for side in range(count):
            members = np.flatnonzero(sides == side)
            ends[members[np.lexsort((nodes[members], -strengths[members]))[: self.hubs]]] = True
        others = np.flatnonzero(~ends).astype(np.int32)
        solver = LaplacianSolver(induced(adjacency, others), (adjacency @ ends)[others])
        starts, total = sides[others], 0.0
        for side in range(1, count):  # The chances of side 0 are what the others leave.
            chances = solver.solve((adjacency @ (ends & (sides == side)))[others])
            total += chances[starts == side].mean() - chances[starts == 0].mean()
        return float(total / (count - 1))

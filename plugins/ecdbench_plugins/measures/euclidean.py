import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ecdbench import Graph, Measure, Network
from ecdbench_plugins.measures.laplacian.solver import LaplacianSolver
from ecdbench_plugins.measures.opinions import EVERYTHING, coordinates
from ecdbench_plugins.measures.undirected import centred, dot, largest_component, remembered


@dataclass
class Euclidean(Measure):
    """How far apart the opposed opinions lie in the network; it grows with the network's size.

    The generalised Euclidean distance √(cᵀL⁺c) in the largest component of the undirected graph, with L the
    Laplacian and c the opinions less their mean (Hohmann, Devriendt and Coscia 2023).
    """

    of = "network"
    stronger = "higher"
    understands = EVERYTHING

    def value(self, network: Network, rng: Generator) -> float:
        nodes, _ = largest_component(network.graph)
        deviations = (centred(axis[nodes]) for axis in coordinates(network))
        return math.sqrt(sum(dot(each, _solver(network.graph).solve(each)) for each in deviations))


@remembered
def _solver(graph: Graph) -> LaplacianSolver:
    nodes, adjacency = largest_component(graph)
    return LaplacianSolver(adjacency, np.zeros(len(nodes)))

"""Two measures of the opinions at which Friedkin and Johnsen's model comes to rest."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ecdbench import Floats, Graph, Measure, Network
from ecdbench_plugins.measures.laplacian.solver import LaplacianSolver
from ecdbench_plugins.measures.opinions import EVERYTHING, coordinates
from ecdbench_plugins.measures.undirected import adjacency_of, centred, dot, remembered, strengths_of


@dataclass
class Polarisation(Measure):
    """How much difference of opinion would remain if all listened to their neighbours; it grows with size.

    zᵀz with z = (I + L)⁻¹c, where L is the undirected graph's Laplacian and c the opinions less their mean
    (Musco, Musco and Tsourakakis 2018).
    """

    of = "network"
    stronger = "higher"
    understands = EVERYTHING

    def value(self, network: Network, rng: Generator) -> float:
        return float(sum(dot(settled, settled) for settled in _equilibrium(network)))


@dataclass
class Disagreement(Measure):
    """How much neighbours would still differ after listening to each other; division can raise or lower it.

    zᵀLz with z = (I + L)⁻¹c, where L is the undirected graph's Laplacian and c the opinions less their mean
    (Musco, Musco and Tsourakakis 2018).
    """

    of = "network"
    understands = EVERYTHING

    def value(self, network: Network, rng: Generator) -> float:
        adjacency, strengths = adjacency_of(network.graph), strengths_of(network.graph)
        return max(0.0, sum(dot(each, strengths * each - adjacency @ each) for each in _equilibrium(network)))


@remembered
def _equilibrium(network: Network) -> list[Floats]:
    return [_solver(network.graph).solve(centred(axis)) for axis in coordinates(network)]


@remembered
def _solver(graph: Graph) -> LaplacianSolver:
    return LaplacianSolver(adjacency_of(graph), np.ones(graph.node_count))

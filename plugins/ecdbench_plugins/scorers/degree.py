from dataclasses import dataclass

from numpy.random import Generator

from ecdbench import Network, Nodes, Scorer


@dataclass
class Degree(Scorer):
    """The out-degree."""

    def score(self, network: Network, rng: Generator) -> Nodes:
        return network.graph.out_degrees

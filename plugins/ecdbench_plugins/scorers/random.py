from dataclasses import dataclass

from numpy.random import Generator

from ecdbench import Floats, Network, Scorer


@dataclass
class Random(Scorer):
    """A uniform draw from [0, 1): the control that any scorer should beat."""

    def score(self, network: Network, rng: Generator) -> Floats:
        return rng.random(network.graph.node_count)

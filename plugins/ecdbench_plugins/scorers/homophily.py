from dataclasses import dataclass

from numpy.random import Generator

from ecdbench import Floats, Network, Scorer
from ecdbench_plugins.algorithms.agreement import mean_agreement


@dataclass
class Homophily(Scorer):
    """The mean of 1 − (o_u − o_v)²/4 over the out-neighbours v; 0 without any."""

    def score(self, network: Network, rng: Generator) -> Floats:
        return mean_agreement(network, squared=True)

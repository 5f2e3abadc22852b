from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ecdbench import Floats, Network, Scorer
from ecdbench_plugins.algorithms.agreement import mean_agreement


@dataclass
class Entropy(Scorer):
    """Certainty of a node's opinion times agreement with its out-neighbours.

    (1 − H((1 + o_u)/2)) times the mean of 1 − |o_u − o_v|/2, with H the binary entropy in bits; 0 without
    out-neighbours. The JECHO paper's adaptation of BeECD.
    """

    def score(self, network: Network, rng: Generator) -> Floats:
        chances = np.stack([1 + network.opinions, 1 - network.opinions]) / 2
        bits = -(chances * np.log2(np.where(chances > 0, chances, 1))).sum(axis=0)
        certainty: Floats = 1 - bits
        return certainty * mean_agreement(network, squared=False)

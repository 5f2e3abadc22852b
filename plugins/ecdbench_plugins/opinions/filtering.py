from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ecdbench import Dataset, Floats, parameter
from ecdbench_plugins.opinions.feeds import draw_feeds
from ecdbench_plugins.opinions.finishing import normalised, with_noise
from ecdbench_plugins.opinions.fj import FriedkinJohnsen, noise_share


def part_weight(default: float) -> float:
    return parameter(default, "weight of a part-mate; a like-minded node has 1 − pa", at_least=0, at_most=1)


@dataclass(kw_only=True)
class Filtering(FriedkinJohnsen):
    """fj, then rounds in which each node takes the mean opinion of a filtered feed.

    A feed is drawn once, from random members of the node's part, weighted ``pa``, and as many nodes of
    nearest opinion, weighted 1 − ``pa``. The JECHO paper, after Springsteen et al. 2024.

    All nodes take their feed's mean at once, and the result is scaled and given noise as in ``fj``.

    >>> from ecdbench import Graph
    >>> path = Dataset(Graph.from_edges(range(99), range(1, 100)))
    >>> Filtering().generate(path, np.random.default_rng(0)).shape
    (100,)
    """

    noise_ratio: float = noise_share(0.03)
    fj_noise_ratio: float = parameter(
        0.01, "noise_ratio of the fj opinions at the start", at_least=0, at_most=1
    )
    pa: float = part_weight(0.5)
    feed: int = parameter(5, "nodes in a feed", at_least=1)
    rounds: int = parameter(5, "times that every node takes its feed's mean", at_least=0)

    def generate(self, dataset: Dataset, rng: Generator) -> Floats:
        opinions, parts = self.settle(dataset, rng)
        opinions = with_noise(opinions, self.noise, self.fj_noise_ratio, rng)
        poles = self.poles(opinions)
        fixed = poles != 0
        opinions = np.where(fixed, poles, opinions)
        feeds = draw_feeds(opinions, parts, self.feed, self.pa, rng)
        for _ in range(self.rounds):
            opinions = np.where(fixed, poles, opinions[feeds].mean(axis=1))
        return np.where(fixed, poles, with_noise(normalised(opinions), self.noise, self.noise_ratio, rng))

    def poles(self, opinions: Floats) -> Floats:
        """±1 for each node that is fixed there, and 0 for the others."""
        return np.zeros(len(opinions))

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ecdbench import Dataset, Graph, parameter
from ecdbench_plugins.sources.camps import Camps, group_count, leanings, mixing_share

MEAN_BETWEEN = 3.0


@dataclass(kw_only=True)
class Counts(Camps):
    """camps whose edges carry counts, such as of retweets, which are higher within a group.

    A count is 1 and a Poisson number, whose mean is log-normal. At the default ``mixing`` the edges alone
    show little. With ``contrast=1`` the counts mean nothing.

    The mean count is 3 between groups, and ``contrast`` times that within.

    >>> Counts().load(np.random.default_rng(0)).graph.weighted
    True
    """

    groups: int = group_count(4)
    mixing: float = mixing_share(0.65)
    contrast: float = parameter(
        6.0, "mean count within a group over that between groups", at_least=1, at_most=1e6
    )
    dispersion: float = parameter(
        0.5, "standard deviation of the logarithm of a tie's rate", at_least=0, at_most=3
    )

    def load(self, rng: Generator) -> Dataset:
        group_of = self.membership(rng)
        plain = self.graph(group_of, rng)
        sources, targets = plain.edges()
        listed = self.directed | (sources < targets)
        sources, targets = sources[listed], targets[listed]
        means = MEAN_BETWEEN * np.where(group_of[sources] == group_of[targets], self.contrast, 1)
        rates = (means - 1) * rng.lognormal(-(self.dispersion**2) / 2, self.dispersion, len(means))
        graph = Graph.from_edges(
            sources, targets, node_count=self.nodes, directed=self.directed, weights=1 + rng.poisson(rates)
        )
        return Dataset(graph, leanings(group_of, self.gap, self.sd, rng), self.truth(graph, group_of))

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ecdbench import Categories, Dataset, parameter
from ecdbench_plugins.sources.camps import Linked, group_count, mixing_share, size_ratio


@dataclass(kw_only=True)
class Parties(Linked):
    """Groups that each have a party, which is a category with no order. The truth is the groups.

    >>> Parties(groups=3).load(np.random.default_rng(0)).space.names
    ('party 1', 'party 2', 'party 3')
    """

    groups: int = group_count(5)
    imbalance: float = size_ratio(4.0)
    mixing: float = mixing_share(0.35)
    parties: int | None = parameter(None, "number of parties; null is one for each group", at_least=2)
    loyalty: float = parameter(0.9, "share of a group that is in its party", at_least=0, at_most=1)

    def load(self, rng: Generator) -> Dataset:
        group_of, count = self.membership(rng), self.parties or self.groups
        graph = self.graph(group_of, rng)
        steps = np.where(rng.random(self.nodes) < self.loyalty, 0, rng.integers(1, count, self.nodes))
        parties = Categories([f"party {code + 1}" for code in range(count)], (group_of + steps) % count)
        return Dataset(graph, truth=self.truth(graph, group_of), space=parties)

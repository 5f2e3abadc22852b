import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ecdbench import Dataset, InputError, Topics, parameter
from ecdbench_plugins.sources.camps import Linked, group_count, mixing_share, opinion_sd, size_ratio

LEANINGS = (0.5, 0.8)


@dataclass(kw_only=True)
class Survey(Linked):
    """Several opinions for each node. A group agrees on some topics, and is divided on the others.

    Each group takes its own combination of topics and sides, as long as there are any left. The truth is the
    groups.

    >>> Survey(topics=3).load(np.random.default_rng(0)).space.values.shape
    (1000, 3)
    """

    groups: int = group_count(5)
    imbalance: float = size_ratio(2.0)
    mixing: float = mixing_share(0.35)
    topics: int = parameter(4, "number of opinions of each node", at_least=2, at_most=10_000)
    agreed: int = parameter(1, "topics on which each group agrees", at_least=1)
    sd: float = opinion_sd()
    answered: float = parameter(1.0, "share of the questions that are answered", above=0, at_most=1)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.agreed > self.topics:
            raise InputError(f"source.agreed ({self.agreed}) must be at most source.topics ({self.topics})")

    def load(self, rng: Generator) -> Dataset:
        group_of = self.membership(rng)
        graph = self.graph(group_of, rng)
        sides = self._sides(rng)
        means = (sides * rng.uniform(*LEANINGS, sides.shape))[group_of]
        values = np.where(means != 0, rng.normal(means, self.sd), rng.uniform(-1, 1, means.shape)).clip(-1, 1)
        values[rng.random(values.shape) >= self.answered] = np.nan
        topics = Topics([f"topic {number + 1}" for number in range(self.topics)], values)
        return Dataset(graph, truth=self.truth(graph, group_of), space=topics)

    def _sides(self, rng: Generator) -> NDArray[np.int64]:
        """For each group and topic −1 or +1, or 0 where the group is divided."""
        combinations = math.comb(self.topics, self.agreed) * 2**self.agreed
        rows: list[list[int]] = []
        while len(rows) < self.groups:
            row = (rng.choice([-1, 1], self.topics) * (rng.permutation(self.topics) < self.agreed)).tolist()
            if row not in rows or len(rows) >= combinations:
                rows.append(row)
        return np.array(rows)

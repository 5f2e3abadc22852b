from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ecdbench import Dataset, Graph, Source, parameter

EXTREME_COUNT, MODERATE_COUNT = 20, 80
EXTREME_DENSITY, MODERATE_DENSITY = 0.5, 0.1


@dataclass(kw_only=True)
class ToyCluster(Source):
    """The JECHO paper's first toy case: 20 extreme nodes, densely knit, beside 80 moderate ones.

    Opinions are uniform on [0.5, 1] and on [−0.25, 0.25]. The paper gives no densities: here half of the
    extreme pairs and a tenth of the moderate ones are joined. The extreme nodes are the truth.

    >>> dataset = ToyCluster().load(np.random.default_rng(0))
    >>> dataset.graph.node_count, len(dataset.truth[0])
    (100, 20)
    """

    made_up = True

    bridges: int = parameter(
        5, "edges between the two groups", at_least=0, at_most=EXTREME_COUNT * MODERATE_COUNT
    )

    def load(self, rng: Generator) -> Dataset:
        count = EXTREME_COUNT + MODERATE_COUNT
        extreme, moderate = slice(EXTREME_COUNT), slice(EXTREME_COUNT, count)
        chance = np.zeros((count, count))
        chance[extreme, extreme], chance[moderate, moderate] = EXTREME_DENSITY, MODERATE_DENSITY
        joined = np.triu(rng.random((count, count)) < chance)
        bridges = rng.choice(EXTREME_COUNT * MODERATE_COUNT, self.bridges, replace=False)
        joined[extreme, moderate].flat[bridges] = True
        opinions = np.append(rng.uniform(0.5, 1, EXTREME_COUNT), rng.uniform(-0.25, 0.25, MODERATE_COUNT))
        graph = Graph.from_edges(*np.nonzero(joined), node_count=count, directed=False)
        return Dataset(graph, opinions, truth=(np.arange(EXTREME_COUNT, dtype=np.int32),))

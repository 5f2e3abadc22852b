from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.random import Generator

from ecdbench import Dataset, Graph, Source, parameter


@dataclass(kw_only=True)
class ToyStar(Source):
    """The JECHO paper's second toy case: a star whose opinions fall from +1 at the centre to −1 at the tips.

    Each arm is a path, and a node at depth d has the opinion 1 − 2d/``arm_length``. The paper gives the
    number of arms, not their length.

    >>> ToyStar(arms=2, arm_length=2).load(np.random.default_rng(0)).opinions.tolist()
    [1.0, 0.0, -1.0, 0.0, -1.0]
    """

    made_up = True

    fixed: ClassVar[bool] = True

    arms: int = parameter(7, "paths that leave the centre", at_least=1)
    arm_length: int = parameter(10, "nodes on each", at_least=1)

    def load(self, rng: Generator) -> Dataset:
        depths = np.tile(np.arange(1, self.arm_length + 1), self.arms)
        nodes = np.arange(1, len(depths) + 1)
        graph = Graph.from_edges(np.where(depths == 1, 0, nodes - 1), nodes, directed=False)
        return Dataset(graph, np.append(1.0, 1 - 2 * depths / self.arm_length))

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.random import Generator

from ecdbench import Dataset, Graph, Source


@dataclass
class Karate(Source):
    """Zachary's karate club, with the instructor's club at −1 and the officer's at +1.

    Zachary, Journal of Anthropological Research 1977, as shipped with networkx.

    >>> Karate().load(np.random.default_rng(0)).graph
    Graph(nodes=34, edges=156, directed=False)
    """

    fixed: ClassVar[bool] = True

    def load(self, rng: Generator) -> Dataset:
        import networkx

        club = networkx.karate_club_graph()
        opinions = [1.0 if side == "Officer" else -1.0 for _, side in club.nodes(data="club")]
        return Dataset(Graph.from_networkx(club), np.array(opinions))

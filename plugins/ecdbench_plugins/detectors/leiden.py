from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.random import Generator

from ecdbench import Network, Nodes, Task, parameter
from ecdbench_plugins.algorithms.igraph_seeding import drawing_from
from ecdbench_plugins.algorithms.opinion_weights import WIDTH_HELP, opinion_weighted
from ecdbench_plugins.algorithms.whole_graph import WholeGraphDetector, communities_of


@dataclass(kw_only=True)
class Leiden(WholeGraphDetector):
    """Leiden communities of the undirected graph, blind to opinions unless ``opinion_width`` is set.

    They maximise modularity, by igraph's implementation of Traag, Waltman and van Eck 2019.

    >>> import ecdbench
    >>> edges, opinions = [(0, 1), (1, 2), (2, 3)], [1, 0.9, -0.9, -1]
    >>> ecdbench.detect(edges, opinions, method="leiden", min_size=2).chambers[0].size
    2
    """

    exhaustive: ClassVar[bool] = True
    understands = frozenset({"weights", "topics", "categories"})

    resolution: float = parameter(1.0, "of modularity; higher gives smaller communities", above=0)
    iterations: int = parameter(2, "runs of the algorithm, each from the last one's result", at_least=1)
    opinion_width: float | None = parameter(None, WIDTH_HELP, at_least=1e-3, at_most=1e3, added=True)

    def propose(self, network: Network, task: Task, rng: Generator) -> list[Nodes]:
        graph = opinion_weighted(network, self.opinion_width).undirected(opposite="max").to_igraph()
        weights = "weight" if graph.is_weighted() else None
        with drawing_from(rng):
            found = graph.community_leiden(
                "modularity", weights=weights, resolution=self.resolution, n_iterations=self.iterations
            )
        return communities_of(np.array(found.membership), np.arange(graph.vcount(), dtype=np.int32))

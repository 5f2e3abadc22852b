from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.random import Generator

from ecdbench import Network, Nodes, Task, parameter
from ecdbench_plugins.algorithms.igraph_seeding import drawing_from
from ecdbench_plugins.algorithms.opinion_weights import WIDTH_HELP, opinion_weighted
from ecdbench_plugins.algorithms.whole_graph import WholeGraphDetector, communities_of


@dataclass(kw_only=True)
class Infomap(WholeGraphDetector):
    """Infomap's modules: those that describe a random walk most briefly.

    This is igraph's implementation of Rosvall and Bergstrom 2008. It is blind to opinions unless
    ``opinion_width`` is set. Since version 1.0, igraph discards the modules that it found if a single one
    describes the walk more briefly. They are proposed all the same, and the referee judges them.

    >>> import ecdbench
    >>> edges = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (5, 3)]
    >>> ecdbench.detect(edges, [1, 1, 1, -1, -1, -1], method="infomap", min_size=3).chambers[0].size
    3
    """

    revision: ClassVar[int] = 3

    exhaustive: ClassVar[bool] = True
    understands = frozenset({"weights", "topics", "categories"})

    trials: int = parameter(1, "attempts, of which the best is kept", at_least=1)
    directed: bool = parameter(True, "whether the walk follows the direction of the edges")
    opinion_width: float | None = parameter(None, WIDTH_HELP, at_least=1e-3, at_most=1e3, added=True)

    def propose(self, network: Network, task: Task, rng: Generator) -> list[Nodes]:
        graph = opinion_weighted(network, self.opinion_width)
        graph = graph if self.directed else graph.undirected(opposite="max")
        walked = graph.to_igraph()
        labels = self._modules(walked, rng)
        if graph.edge_count and np.ptp(labels[graph.linked]) == 0:
            _add_separate_pair(walked)
            labels = self._modules(walked, rng)
        return communities_of(labels, np.arange(graph.node_count, dtype=np.int32))

    def _modules(self, walked: Any, rng: Generator) -> Nodes:
        weights = "weight" if walked.is_weighted() else None
        with drawing_from(rng):
            found = walked.community_infomap(edge_weights=weights, trials=self.trials)
        return np.array(found.membership, dtype=np.int32)


def _add_separate_pair(walked: Any) -> None:
    """Two more nodes, tied only to each other, that carry half of the flow.

    A single module then costs one more bit for each step, and loses. No walk enters or leaves the pair, so
    the partitions of the other nodes rank as before.
    """
    if not walked.is_weighted():
        walked.es["weight"] = 1.0
    first, total = walked.vcount(), sum(walked.es["weight"])
    edges = [(first, first + 1), (first + 1, first)] if walked.is_directed() else [(first, first + 1)]
    walked.add_vertices(2)
    walked.add_edges(edges, {"weight": [total / len(edges)] * len(edges)})

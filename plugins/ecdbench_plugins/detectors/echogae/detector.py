from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.random import Generator

from ecdbench import Network, Nodes, Task, parameter
from ecdbench_plugins.algorithms.whole_graph import WholeGraphDetector, communities_of
from ecdbench_plugins.detectors.echogae.louvain import louvain
from ecdbench_plugins.detectors.echogae.separation import separation_scores


@dataclass(kw_only=True)
class EchoGae(WholeGraphDetector):
    """Louvain communities of the undirected graph: the JECHO paper's adaptation of EchoGAE.

    With a a node's mean opinion distance to the rest of its community, and b the least to another one, it
    scores (max(a, b) + b − a) / (2·max(a, b)), and a community the mean of that. ``select=top`` proposes
    only the best-scoring community that is large enough. The original system is by Alatawi et al. 2023.

    A node's opinion stands in for the original's embedding. The score is ½ where a = b = 0 or there is one
    community. It is exact, and costs at most nodes times communities. A community below ``min_size`` is never
    the top one, since a lone node has the perfect score.

    >>> import ecdbench
    >>> edges, opinions = [(0, 1), (1, 2), (2, 3)], [1, 0.9, -0.9, -1]
    >>> ecdbench.detect(edges, opinions, method="echogae", min_size=2).chambers[0].size
    2
    """

    select: Literal["all", "top"] = parameter("all", "propose every community, or only the best-scoring")

    def propose(self, network: Network, task: Task, rng: Generator) -> list[Nodes]:
        labels = louvain(network.graph, rng)
        communities = communities_of(labels, np.arange(len(labels), dtype=np.int32))
        if self.select == "all":
            return communities
        # A lone node has a = 0 and so the perfect score, which would make it the answer on most graphs.
        large_enough = np.bincount(labels) >= task.problem.min_size
        scores = separation_scores(network.opinions, labels)
        return [communities[int(np.argmax(scores + large_enough))]]

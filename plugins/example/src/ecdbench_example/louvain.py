from collections.abc import Iterator
from dataclasses import dataclass

import networkx
import numpy as np
from numpy.random import Generator

from ecdbench import Candidate, Detector, Task, parameter


@dataclass
class Louvain(Detector):
    """Louvain communities of the graph weighted by agreement, trimmed of their dissenters.

    An edge (u, v) weighs (1 − |x_u − x_v| / 2) ^ sharpness. Every community at every level of the
    hierarchy is proposed whole, and as the best prefix of its members ordered by their distance from its
    median opinion. The Louvain method is by Blondel, Guillaume, Lambiotte and Lefebvre (2008).
    """

    resolution: float = parameter(1.0, "higher gives smaller communities", above=0)
    sharpness: float = parameter(4.0, "how much disagreement weakens an edge; 0 ignores opinions", at_least=0)

    def detect(self, task: Task, rng: Generator) -> Iterator[Candidate]:
        opinions = task.network.opinions
        graph = task.network.graph.undirected().to_networkx()
        if task.available is not None:
            graph.remove_nodes_from(np.flatnonzero(~task.available).tolist())
        for u, v, edge in graph.edges(data=True):
            edge["weight"] = (1 - abs(opinions[u] - opinions[v]) / 2) ** self.sharpness
        if graph.size(weight="weight") == 0:
            return  # Modularity is undefined.
        seed = int(rng.integers(2**32))
        for level in networkx.community.louvain_partitions(graph, resolution=self.resolution, seed=seed):
            for community in level:
                if len(community) >= task.problem.min_size:
                    members = np.array(sorted(community))
                    dissent = np.abs(opinions[members] - np.median(opinions[members]))
                    yield members
                    yield task.best_prefix(members[np.argsort(dissent, kind="stable")])

"""What the detectors that work on the whole graph share."""

from abc import abstractmethod

import numpy as np
from numpy.random import Generator

from ecdbench import Detector, Network, Nodes, Task


class WholeGraphDetector(Detector):
    """A detector that is run on the subgraph of the nodes still available."""

    def detect(self, task: Task, rng: Generator) -> list[Nodes]:
        if task.available is None:
            return self.propose(task.network, task, rng)
        kept = np.flatnonzero(task.available).astype(np.int32)
        if len(kept) == 0:
            return []
        return [kept[nodes] for nodes in self.propose(task.network.subnetwork(kept), task, rng)]

    @abstractmethod
    def propose(self, network: Network, task: Task, rng: Generator) -> list[Nodes]:
        """Sets of ``network``'s nodes."""


def communities_of(labels: Nodes, nodes: Nodes) -> list[Nodes]:
    """``nodes`` split by their labels.

    >>> [members.tolist() for members in communities_of(np.array([7, 2, 7, 2]), np.array([0, 1, 2]))]
    [[1], [0, 2]]
    """
    ordered = nodes[np.argsort(labels[nodes], kind="stable")].astype(np.int32)
    return np.split(ordered, np.flatnonzero(np.diff(labels[ordered])) + 1) if len(nodes) else []

"""A sequence of nodes, with the edge counts that metrics are made of."""

import threading

import numpy as np
from numpy.typing import NDArray

from ecdbench.compute import kernel
from ecdbench.model.arrays import Floats, Nodes, read_only
from ecdbench.model.network import Network

Counts = NDArray[np.int64]

_scratch = threading.local()


class Group:
    """Distinct nodes of a network, in order. A metric measures the whole group, or each prefix of it.

    ``cut`` counts the edges that leave the group and ``internal`` those within it. Entry i of a
    ``prefix_`` array belongs to the first i + 1 nodes. Counting costs the members' out-edges, once.
    """

    def __init__(self, network: Network, nodes: Nodes) -> None:
        self.network = network
        self.nodes: Nodes = read_only(nodes, np.int32)
        self.opinions: Floats = network.opinions[self.nodes]
        self.opinions.flags.writeable = False
        self._counts: Counts | None = None

    def __len__(self) -> int:
        return len(self.nodes)

    @property
    def cut(self) -> int:
        return int(self.prefix_cut[-1])

    @property
    def internal(self) -> int:
        return int(self.prefix_internal[-1])

    @property
    def prefix_cut(self) -> Counts:
        return self._counted()[0, :]

    @property
    def prefix_internal(self) -> Counts:
        return self._counted()[1, :]

    def prefix(self, size: int) -> "Group":
        """The first ``size`` nodes."""
        first = Group(self.network, self.nodes[:size])
        first._counts = None if self._counts is None else self._counts[:, :size]
        return first

    def _counted(self) -> Counts:
        if self._counts is None:
            graph = self.network.graph
            self._counts = _count_edges(
                graph.out_start, graph.out_nodes, self.nodes, blank_ranks(graph.node_count)
            )
            self._counts.flags.writeable = False
        return self._counts


def blank_ranks(node_count: int) -> Nodes:
    """This thread's zeroed array over all nodes. A kernel that writes to it zeroes it again."""
    ranks: Nodes | None = getattr(_scratch, "ranks", None)
    if ranks is None or len(ranks) < node_count:
        ranks = _scratch.ranks = np.zeros(node_count, dtype=np.int32)
    return ranks


@kernel
def _count_edges(out_start: Nodes, out_nodes: Nodes, nodes: Nodes, rank_of: Nodes) -> Counts:
    size = len(nodes)
    for position in range(size):
        rank_of[nodes[position]] = position + 1
    # An edge turns internal when the later of its ends joins.
    gained = np.zeros(size + 1, dtype=np.int64)
    for position in range(size):
        node = nodes[position]
        for neighbour in out_nodes[out_start[node] : out_start[node + 1]]:
            rank = rank_of[np.uint32(neighbour)]
            if rank:
                gained[max(rank, position + 1)] += 1
    counts = np.empty((2, size), dtype=np.int64)
    volume = internal = 0
    for position in range(size):
        node = nodes[position]
        volume += out_start[node + 1] - out_start[node]
        internal += gained[position + 1]
        counts[0, position] = volume - internal
        counts[1, position] = internal
        rank_of[node] = 0
    return counts

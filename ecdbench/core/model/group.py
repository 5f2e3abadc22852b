"""A sequence of nodes, with the edge counts that metrics are made of."""

import threading

import numpy as np
from numpy.typing import NDArray

from ecdbench.core.compute import kernel
from ecdbench.core.model.arrays import Floats, Mask, Nodes, read_only
from ecdbench.core.model.network import Network
from ecdbench.core.prefetch import AHEAD, prefetch

Counts = NDArray[np.int64]

_scratch = threading.local()


class Group:
    """Distinct nodes of a network, in order. A metric measures the whole group, or each prefix of it.

    Entry i of a ``prefix_`` array belongs to the first i + 1 nodes. Counting costs the members' edges, once.

    Attributes:
        network: The whole network.
        nodes: The members' node numbers.
    """

    def __init__(self, network: Network, nodes: Nodes) -> None:
        self.network = network
        self.nodes: Nodes = read_only(nodes, np.int32)
        self.opinions: Floats = _opinions_of(network, self.nodes)
        """The members' opinions. Topics and categories are projected on the group's own direction."""
        self.opinions.flags.writeable = False
        self._counts: Counts | None = None
        self._weights: Floats | None = None

    def __len__(self) -> int:
        return len(self.nodes)

    @property
    def extremism(self) -> float:
        """The distance from the members' mean opinion to everyone's."""
        if self.network.space is not None:
            return self.network.space.extremism(self.nodes)
        return abs(float(self.opinions.mean()) - self.network.mean_opinion)

    @property
    def cut(self) -> int:
        """The number of edges that leave the group."""
        return int(self.prefix_cut[-1])

    @property
    def internal(self) -> int:
        """The number of edges within the group."""
        return int(self.prefix_internal[-1])

    @property
    def prefix_cut(self) -> Counts:
        """``cut`` of each prefix."""
        return self._counted()[0, :]

    @property
    def prefix_internal(self) -> Counts:
        """``internal`` of each prefix."""
        return self._counted()[1, :]

    @property
    def cut_weight(self) -> float:
        """The weight that leaves the group. Without weights, every edge weighs 1."""
        return float(self.prefix_cut_weight[-1])

    @property
    def internal_weight(self) -> float:
        """The weight within the group."""
        return float(self.prefix_internal_weight[-1])

    @property
    def prefix_cut_weight(self) -> Floats | Counts:
        """``cut_weight`` of each prefix."""
        return self._weighed()[0, :]

    @property
    def prefix_internal_weight(self) -> Floats | Counts:
        """``internal_weight`` of each prefix."""
        return self._weighed()[1, :]

    def prefix(self, size: int) -> "Group":
        """The start of this group.

        Args:
            size: The number of nodes to keep.

        Returns:
            The group of the first ``size`` nodes.
        """
        first = Group(self.network, self.nodes[:size])
        first._counts = None if self._counts is None else self._counts[:, :size]
        first._weights = None if self._weights is None else self._weights[:, :size]
        return first

    def _counted(self) -> Counts:
        if self._counts is None:
            graph = self.network.graph
            self._counts = _count_edges(*graph.csr, graph.directed, self.nodes, blank_marks(graph.node_count))
            self._counts.flags.writeable = False
        return self._counts

    def _weighed(self) -> Floats | Counts:
        graph = self.network.graph
        if graph.out_weights is None or graph.in_weights is None:
            return self._counted()
        if self._weights is None:
            marks = blank_marks(graph.node_count)
            self._weights = _weigh_edges(*graph.csr, graph.out_weights, graph.in_weights, self.nodes, marks)
            self._weights.flags.writeable = False
        return self._weights


def _opinions_of(network: Network, nodes: Nodes) -> Floats:
    space = network.space
    if space is None or len(nodes) == 0:
        return network.opinions.take(nodes)
    direction = space.direction(nodes)
    # Turned to the side of the principal axis, so that a single topic gives its own values.
    return space.project(nodes, direction if direction @ space.principal_direction >= 0 else -direction)


def blank_marks(node_count: int) -> Nodes:
    """This thread's zeroed array over all nodes. A kernel that writes to it zeroes it again."""
    marks: Nodes | None = getattr(_scratch, "marks", None)
    if marks is None or len(marks) < node_count:
        marks = _scratch.marks = np.zeros(node_count, dtype=np.int32)
    return marks


def among(wanted: Nodes, nodes: Nodes, node_count: int) -> Mask:
    """Which of ``wanted`` are in ``nodes``. Unlike ``np.isin``, it neither sorts nor builds a table."""
    marks = blank_marks(node_count)
    marks[nodes] = 1
    found: Mask = marks.take(wanted) > 0
    marks[nodes] = 0
    return found


@kernel
def _count_edges(
    out_start: Nodes,
    out_nodes: Nodes,
    in_start: Nodes,
    in_nodes: Nodes,
    directed: bool,
    nodes: Nodes,
    joined: Nodes,
) -> Counts:
    counts = np.empty((2, len(nodes)), dtype=np.int64)
    volume = internal = 0
    for position in range(len(nodes)):
        node = nodes[position]
        prefetch(out_nodes, out_start[nodes[min(position + AHEAD, len(nodes) - 1)]])
        for edge in range(np.uint32(out_start[node]), np.uint32(out_start[node + 1])):
            internal += joined[np.uint32(out_nodes[edge])] * (1 if directed else 2)
        if directed:
            for edge in range(np.uint32(in_start[node]), np.uint32(in_start[node + 1])):
                internal += joined[np.uint32(in_nodes[edge])]
        joined[node] = 1
        volume += out_start[node + 1] - out_start[node]
        counts[0, position], counts[1, position] = volume - internal, internal
    for node in nodes:
        joined[node] = 0
    return counts


@kernel
def _weigh_edges(
    out_start: Nodes,
    out_nodes: Nodes,
    in_start: Nodes,
    in_nodes: Nodes,
    out_weights: Floats,
    in_weights: Floats,
    nodes: Nodes,
    place: Nodes,
) -> Floats:
    """An edge to a later member leaves only the prefixes between its ends.

    Those edges are summed apart from the ones that leave for good, so that the rounding of heavy inner
    edges cannot hide a light cut.
    """
    for position in range(len(nodes)):
        place[nodes[position]] = position + 1
    sums = np.empty((2, len(nodes)))
    leaving = pending = internal = 0.0
    pending_count = 0
    for position in range(len(nodes)):
        node = nodes[position]
        for edge in range(np.uint32(out_start[node]), np.uint32(out_start[node + 1])):
            other = place[np.uint32(out_nodes[edge])]
            if other == 0:
                leaving += out_weights[edge]
            elif other <= position:
                internal += out_weights[edge]
            else:
                pending += out_weights[edge]
                pending_count += 1
        for edge in range(np.uint32(in_start[node]), np.uint32(in_start[node + 1])):
            if 0 < place[np.uint32(in_nodes[edge])] <= position:
                internal += in_weights[edge]
                pending -= in_weights[edge]
                pending_count -= 1
        pending = max(pending, 0.0) if pending_count else 0.0
        sums[0, position], sums[1, position] = leaving + pending, internal
    for node in nodes:
        place[node] = 0
    return sums

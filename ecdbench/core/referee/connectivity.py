"""Weak connectivity within a set of nodes, at the cost of the set's own edges."""

import numpy as np

from ecdbench.core.compute import kernel
from ecdbench.core.model.arrays import Nodes
from ecdbench.core.model.graph import Graph
from ecdbench.core.model.group import blank_marks
from ecdbench.core.prefetch import AHEAD, prefetch

WAITING, JOINED = 1, 2


def piece_labels(graph: Graph, nodes: Nodes) -> Nodes:
    """For each of ``nodes`` the number of its connected piece, counted from 0 in order of appearance."""
    return _label_pieces(*graph.csr, nodes, blank_marks(graph.node_count))


def connected_order(graph: Graph, order: Nodes) -> Nodes:
    """``order`` with each node held back until it touches the first node's piece, or else dropped."""
    return _hold_back(*graph.csr, order, blank_marks(graph.node_count))


@kernel
def _label_pieces(
    out_start: Nodes, out_nodes: Nodes, in_start: Nodes, in_nodes: Nodes, nodes: Nodes, unreached: Nodes
) -> Nodes:
    """Breadth-first search. ``unreached`` holds a node's position + 1 until the search comes to it."""
    size = len(nodes)
    for position in range(size):
        unreached[nodes[position]] = position + 1
    labels, queue = np.empty(size, dtype=np.int32), np.empty(size + 1, dtype=np.int32)
    pieces = scanned = reached = 0
    for root in range(size):
        if not unreached[nodes[root]]:
            continue
        queue[reached], unreached[nodes[root]] = root + 1, 0
        reached += 1
        while scanned < reached:
            position = queue[scanned] - 1
            scanned += 1
            labels[position], node = pieces, nodes[position]
            if reached < size:
                prefetch(out_nodes, out_start[nodes[queue[min(scanned + AHEAD, reached - 1)] - 1]])
                reached = _reach(out_start, out_nodes, node, unreached, queue, reached)
                reached = _reach(in_start, in_nodes, node, unreached, queue, reached)
        pieces += 1
    return labels


@kernel
def _reach(start: Nodes, neighbours: Nodes, node: int, unreached: Nodes, queue: Nodes, reached: int) -> int:
    for edge in range(np.uint32(start[node]), np.uint32(start[node + 1])):
        mark = unreached[np.uint32(neighbours[edge])]
        queue[np.uint32(reached)], unreached[np.uint32(neighbours[edge])] = mark, 0
        reached += mark > 0
    return reached


@kernel
def _hold_back(
    out_start: Nodes, out_nodes: Nodes, in_start: Nodes, in_nodes: Nodes, order: Nodes, state: Nodes
) -> Nodes:
    joined = np.empty(len(order), dtype=np.int32)
    count = 0
    for position in range(len(order)):
        node = order[position]
        if not (
            count == 0
            or _touches(in_start, in_nodes, node, state)
            or _touches(out_start, out_nodes, node, state)
        ):
            state[node] = WAITING
            continue
        state[node], joined[count] = JOINED, node
        scanned, count = count, count + 1
        while scanned < count <= position:  # The newcomer brings along the waiting nodes that it links up.
            link = joined[scanned]
            scanned += 1
            for start, neighbours in ((in_start, in_nodes), (out_start, out_nodes)):
                for edge in range(start[link], start[link + 1]):
                    if state[neighbours[edge]] == WAITING:
                        state[neighbours[edge]], joined[count] = JOINED, neighbours[edge]
                        count += 1
    for node in order:
        state[node] = 0
    return joined[:count]


@kernel
def _touches(start: Nodes, neighbours: Nodes, node: int, state: Nodes) -> bool:
    edge, end = np.uint32(start[node]), np.uint32(start[node + 1])
    while edge < end and state[np.uint32(neighbours[edge])] != JOINED:
        edge += np.uint32(1)
    return bool(edge < end)

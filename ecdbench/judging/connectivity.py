"""Weak connectivity within a set of nodes, at the cost of the set's own edges."""

import numpy as np

from ecdbench.compute import kernel
from ecdbench.model.arrays import Nodes
from ecdbench.model.graph import Graph
from ecdbench.model.group import blank_ranks

WAITING, JOINED = 1, 2


def piece_labels(graph: Graph, nodes: Nodes) -> Nodes:
    """For each of ``nodes`` the number of its connected piece, counted from 0 in order of appearance."""
    return _label_pieces(graph.out_start, graph.out_nodes, nodes, blank_ranks(graph.node_count))


def connected_order(graph: Graph, order: Nodes) -> Nodes:
    """``order`` with each node held back until it touches the first node's piece, or else dropped."""
    arrays = graph.out_start, graph.out_nodes, graph.in_start, graph.in_nodes
    return _hold_back(*arrays, order, blank_ranks(graph.node_count))


@kernel
def _root(parent: Nodes, item: int) -> int:
    while parent[item] != item:
        parent[item] = parent[parent[item]]
        item = parent[item]
    return item


@kernel
def _label_pieces(out_start: Nodes, out_nodes: Nodes, nodes: Nodes, rank_of: Nodes) -> Nodes:
    size = len(nodes)
    parent = np.empty(size, dtype=np.int32)
    for position in range(size):
        rank_of[nodes[position]] = position + 1
        parent[position] = position
    for position in range(size):
        node = nodes[position]
        own = _root(parent, position)
        for neighbour in out_nodes[out_start[node] : out_start[node + 1]]:
            rank = rank_of[neighbour]
            if rank and parent[rank - 1] != own:
                other = _root(parent, rank - 1)
                parent[max(own, other)] = min(own, other)
                own = min(own, other)
    labels = np.empty(size, dtype=np.int32)
    pieces = 0
    for position in range(size):
        rank_of[nodes[position]] = 0
        if parent[position] == position:
            labels[position] = pieces
            pieces += 1
        else:  # A parent always stands earlier, so it has its label.
            labels[position] = labels[parent[position]]
    return labels


@kernel
def _hold_back(
    out_start: Nodes, out_nodes: Nodes, in_start: Nodes, in_nodes: Nodes, order: Nodes, state: Nodes
) -> Nodes:
    joined = np.empty(len(order), dtype=np.int32)
    count = 0
    for node in order:
        touches = count == 0
        for start, neighbours in ((in_start, in_nodes), (out_start, out_nodes)):
            for neighbour in neighbours[start[node] : start[node + 1]]:
                if touches or state[neighbour] == JOINED:
                    touches = True
                    break
        state[node] = JOINED if touches else WAITING
        if not touches:
            continue
        joined[count] = node
        scanned, count = count, count + 1
        while scanned < count:  # The newcomer brings along the waiting nodes that it links up.
            link = joined[scanned]
            scanned += 1
            for start, neighbours in ((in_start, in_nodes), (out_start, out_nodes)):
                for neighbour in neighbours[start[link] : start[link + 1]]:
                    if state[neighbour] == WAITING:
                        state[neighbour] = JOINED
                        joined[count] = neighbour
                        count += 1
    for node in order:
        state[node] = 0
    return joined[:count]

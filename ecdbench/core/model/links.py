"""A node's links: its edges in either direction. An undirected edge is one link."""

from typing import Any

import numpy as np

from ecdbench.core.compute import kernel
from ecdbench.core.model.arrays import Floats, Nodes
from ecdbench.core.model.graph import Graph


def link_counts(graph: Graph, nodes: Nodes) -> Nodes:
    starts = (graph.out_start, graph.in_start)[: 1 + graph.directed]
    return sum((start[nodes + 1] - start[nodes] for start in starts), np.zeros(len(nodes), dtype=np.int32))


def links_to(graph: Graph, nodes: Nodes) -> Nodes:
    """For every node of the graph, its links to ``nodes``."""
    counts = np.zeros(graph.node_count, dtype=np.int32)
    _count_ends(graph.out_start, graph.out_nodes, nodes, counts)
    if graph.directed:
        _count_ends(graph.in_start, graph.in_nodes, nodes, counts)
    return counts


def positions_of(start: Nodes, nodes: Nodes) -> Any:
    """The positions of the edges of ``nodes`` in a CSR array, node by node.

    >>> positions_of(np.array([0, 2, 3, 6]), np.array([2, 0])).tolist()
    [3, 4, 5, 0, 1]
    """
    counts = start[nodes + 1] - start[nodes]
    return np.repeat(start[nodes + 1] - counts.cumsum(), counts) + np.arange(counts.sum())


def firmness(graph: Graph, nodes: Nodes) -> Floats:
    """How firmly each of ``nodes`` belongs to them: its links to the others, over all its links plus one.

    The one keeps a single link from counting as much as many.

    >>> firmness(Graph.from_edges([0, 1, 1], [1, 2, 3], directed=False), np.array([0, 1, 2])).tolist()
    [0.5, 0.5, 0.5]
    """
    return links_to(graph, nodes)[nodes] / (link_counts(graph, nodes) + 1.0)


@kernel
def _count_ends(start: Nodes, neighbours: Nodes, nodes: Nodes, counts: Any) -> None:
    for node in nodes:
        for edge in range(start[node], start[node + 1]):
            counts[neighbours[edge]] += 1

"""The Louvain method (Blondel, Guillaume, Lambiotte and Lefebvre 2008).

igraph's version draws from a generator that the whole process shares, and takes about ten times the time
and the memory of this one.
"""

from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ecdbench import Graph, Nodes, kernel

Counts = NDArray[np.int64]


def louvain(graph: Graph, rng: Generator) -> Nodes:
    """Each node's community in the undirected graph, numbered from 0."""
    from scipy import sparse

    shape = (graph.node_count, graph.node_count)
    ones = np.ones(graph.edge_count, dtype=bool)
    pattern = sparse.csr_array((ones, graph.out_nodes, graph.out_start), shape)
    if graph.directed:
        pattern = pattern + sparse.csr_array((ones, graph.in_nodes, graph.in_start), shape)
    weights = pattern.astype(np.int32)
    del pattern
    labels = np.arange(graph.node_count, dtype=np.int32)
    while True:
        communities = _local_optimum(weights, rng)
        if communities.max() + 1 == len(communities):
            return labels
        labels = communities[labels]
        weights = _merged(weights, communities)


def _local_optimum(weights: Any, rng: Generator) -> Nodes:
    count = weights.shape[0]
    start, neighbours = weights.indptr.astype(np.int32), weights.indices.astype(np.int32, copy=False)
    degrees = weights.sum(axis=1).astype(np.int64)
    labels, totals, order = np.arange(count, dtype=np.int32), degrees.copy(), rng.permutation(count)
    due, links, touched = np.ones(count, dtype=bool), np.zeros(count, np.int32), np.zeros(count + 1, np.int32)
    volume = int(degrees.sum())
    while due.any():
        _move_nodes(
            start, neighbours, weights.data, degrees, volume, order, labels, totals, due, links, touched
        )
    return np.unique(labels, return_inverse=True)[1].astype(np.int32)


def _merged(weights: Any, communities: Nodes) -> Any:
    """The graph of the communities, with their inner weights on the diagonal."""
    from scipy import sparse

    count, merged_count = len(communities), int(communities.max()) + 1
    nodes = np.arange(count, dtype=np.int32)
    members = sparse.csr_array((np.ones(count, np.int32), (communities, nodes)), (merged_count, count))
    # Relabelling leaves repeated columns, which the product sums.
    relabelled = (weights.data, communities[weights.indices], weights.indptr)
    return members @ sparse.csr_array(relabelled, (count, merged_count))


@kernel
def _move_nodes(
    start: Nodes,
    neighbours: Nodes,
    weights: Nodes,
    degrees: Counts,
    volume: int,
    order: Counts,
    labels: Nodes,
    totals: Counts,
    due: NDArray[np.bool_],
    links: Nodes,
    touched: Nodes,
) -> None:
    """Move each ``due`` node to where modularity gains most; ties go to its own, then the lowest label.

    A move makes the neighbours outside the new community due again. Gains are whole numbers, so every move
    is a true gain and the passes end.
    """
    for node in order:
        if not due[node]:
            continue
        due[node] = False
        edges = range(np.uint32(start[node]), np.uint32(start[node + 1]))
        touched_count = 0
        for edge in edges:
            if neighbours[edge] != node:
                label = np.uint32(labels[np.uint32(neighbours[edge])])
                touched[touched_count] = label
                touched_count += links[label] == 0
                links[label] += weights[edge]
        own = best = labels[node]
        totals[own] -= degrees[node]
        best_gain = links[own] * volume - degrees[node] * totals[own]
        for other in touched[:touched_count]:
            gain = links[other] * volume - degrees[node] * totals[other]
            if gain > best_gain or (gain == best_gain and best != own and other < best):
                best, best_gain = other, gain
            links[other] = 0
        labels[node] = best
        totals[best] += degrees[node]
        if best != own:
            for edge in edges:
                neighbour = np.uint32(neighbours[edge])
                due[neighbour] |= labels[neighbour] != best

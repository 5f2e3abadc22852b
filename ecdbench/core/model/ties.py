"""A graph as community detection sees it, and its communities. Nothing here reads an opinion."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator

from ecdbench.core.compute import kernel, thread_map
from ecdbench.core.model.arrays import Floats, Nodes
from ecdbench.core.model.graph import Graph
from ecdbench.core.model.louvain import contracted, louvain_levels

# A tie's strength is its weight's rank, from 0 to 1, to one of these powers.
POWERS = (0, 1, 3, 9)
RANKS = 4096
# The power is chosen on the whole graph up to this many links. Beyond, only between the first and third.
FULL_CHOICE = 2_000_000


class Ties:
    """The undirected ties among the nodes that have an edge, which are numbered anew from 0.

    Without weights every tie has strength 1. With weights, strength rises with a weight's rank, as steeply as
    shows communities best; so weights that say nothing about communities are ignored.

    Attributes:
        nodes: For each of its nodes, the number in the graph.
        start: Node u's ties are at the positions ``start[u]`` to ``start[u + 1]``.
        others: For each position, the node at the other end.
        strengths: For each position a float32 above 0, scaled to vary as much as a count would.
    """

    def __init__(self, nodes: Nodes, start: Nodes, others: Nodes, strengths: Any) -> None:
        self.nodes, self.start, self.others, self.strengths = nodes, start, others, strengths

    @classmethod
    def of(cls, graph: Graph) -> "Ties":
        """Build the ties of a graph. ``Task.ties`` has them ready.

        Args:
            graph: Any graph.

        Returns:
            Its ties.
        """
        from scipy import sparse

        nodes, weights = np.flatnonzero(graph.linked).astype(np.int32), graph.out_weights
        even = weights is None or not len(weights) or weights.min() == weights.max()
        ranks = np.ones(graph.edge_count, dtype=np.float32) if even else _ranks(weights)
        matrix = sparse.csr_array((ranks, graph.out_nodes, graph.out_start), shape=(graph.node_count,) * 2)
        if graph.directed:
            matrix = matrix.maximum(matrix.T.tocsr())
        if len(nodes) < graph.node_count:
            matrix = matrix[nodes][:, nodes]
        arrays = nodes, np.asarray(matrix.indptr, np.int32), np.asarray(matrix.indices, np.int32)
        if even:
            return cls(*arrays, matrix.data)
        powers = POWERS if matrix.nnz <= FULL_CHOICE else POWERS[::2]
        choices = [cls(*arrays, _as_counts(matrix.data**power)) for power in powers]
        return choices[np.argmax(thread_map(lambda each: max(each.savings), choices))]

    @cached_property
    def volumes(self) -> Floats:
        """The strength of each node's ties."""
        return np.add.reduceat(self.strengths, self.start[:-1], dtype=np.float64)

    @cached_property
    def levels(self) -> list[Nodes]:
        """The ``communities`` that the test against chance uses. They depend on the graph alone."""
        return self.communities(np.random.default_rng(0))

    @cached_property
    def savings(self) -> list[float]:
        """For each of ``levels``, the nats by which it shortens a description of the ties."""
        from scipy.special import xlogy

        found, total = [], self.volumes.sum()
        for labels in self.levels:
            sizes, inside = np.bincount(labels), np.bincount(labels, self.inside(labels))
            expected = np.bincount(labels, self.volumes) ** 2 / total
            inside, expected = (np.append(each, max(total - each.sum(), 0)) for each in (inside, expected))
            edges = (xlogy(inside, inside) - xlogy(inside, np.maximum(expected, 1e-9))).sum() / 2
            found.append(edges + xlogy(sizes, sizes / len(labels)).sum() - len(sizes) * math.log(total) / 2)
        return found

    def communities(self, rng: Generator, strengths: Any = None) -> list[Nodes]:
        """Partitions of the nodes from fine to coarse, by Louvain's method at falling resolutions.

        Args:
            rng: Orders the nodes.
            strengths: To use in place of its own: for each position a number above 0, alike at both ends.

        Returns:
            For each partition, the number of each node's community.
        """
        strengths = self.strengths if strengths is None else np.asarray(strengths, dtype=np.float32)
        return louvain_levels((self.start, self.others, strengths), rng) if len(self.nodes) else []

    def inside(self, labels: Nodes) -> Floats:
        """How strongly each node is tied to its own community.

        Args:
            labels: The number of each node's community.

        Returns:
            For each node, the strength of its ties to the nodes with the same label.
        """
        found = np.zeros(len(labels))
        _add_inside(self.start, self.others, self.strengths, labels.astype(np.int32, copy=False), found)
        return found

    def between(self, labels: Nodes) -> Any:
        """How strongly the communities are tied to each other.

        Args:
            labels: The number of each node's community.

        Returns:
            A SciPy sparse array of the strength from each community to each other one.
        """
        from scipy import sparse

        start, others, strengths = contracted(
            (self.start, self.others, self.strengths), labels.astype(np.int32)
        )
        return sparse.csr_array((strengths, others, start), shape=(len(start) - 1,) * 2)


def _ranks(weights: Any) -> Any:
    """Each weight's rank in a sample of them, from 0 to 1. Equal weights share their mean rank."""
    marks = np.sort(weights[:: max(len(weights) // RANKS**2 * 64, 1)].astype(np.float32))
    marks = marks[:: max(len(marks) // RANKS, 1)]
    values, counts = np.unique(marks, return_counts=True)
    ranks = ((counts.cumsum() - counts / 2) / len(marks)).astype(np.float32)
    return ranks[np.searchsorted(values[:-1], weights.astype(np.float32))]


def _as_counts(strengths: Any) -> Any:
    scaled = strengths * np.float32(
        strengths.sum(dtype=np.float64) / np.square(strengths).sum(dtype=np.float64)
    )
    return np.maximum(scaled, np.float32(1e-6))


@kernel
def _add_inside(start: Nodes, others: Nodes, strengths: Any, labels: Nodes, found: Floats) -> None:
    for node in range(len(labels)):
        own, total = labels[node], 0.0
        for edge in range(np.uint32(start[node]), np.uint32(start[node + 1])):
            total += strengths[edge] * (labels[np.uint32(others[edge])] == own)
        found[node] = total

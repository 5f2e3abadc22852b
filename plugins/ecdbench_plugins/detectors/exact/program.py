"""The integer program: x marks the members, and y the linked pairs of which both are members.

It is a relaxation, which no valid set violates. Whether a solution is valid is for the referee to say.

With a best set of I internal edges and volume V, a better one has V·internal − I·volume ≥ 1. For a mean in
[a, b], and θ the ``max_spread``, a valid set has Σ(o − a)·x ≥ 0 and Σ(b − o)·x ≥ 0. Under the variance it
has Σ((o − a)·(o − b) − θ)·x ≤ 0, and under mad Σ(2·max(o − b, 0) − θ)·x ≤ 0 and the same for a − o.

Every member needs a neighbour in the set, and the rest of connectivity is added as it is broken. Each node
of a piece below ``min_size`` then needs a member among the piece's neighbours. For two larger pieces,
x_u + x_v − 1 is at most the number of members in a set that separates them.
"""

from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ecdbench import Floats, Nodes, Task
from ecdbench_plugins.detectors.exact.solver import Rows
from ecdbench_plugins.metrics.mad import MeanAbsoluteDeviation

# Above the referee's allowance for rounding, so that all that it accepts is a solution.
SLACK = 1e-9


class Program:
    """The rows that hold for every valid set. ``internal`` and ``volume`` are those sums' coefficients."""

    def __init__(self, task: Task) -> None:
        self.task = task
        graph, problem = task.network.graph, task.problem
        count = self.node_count = graph.node_count
        adjacency = graph.to_scipy()
        self.links = (adjacency + adjacency.T).tocsr()
        pairs = sparse.triu(self.links).tocoo()
        self.internal: Floats = np.append(np.zeros(count), pairs.data)
        self.volume: Floats = np.append(graph.out_degrees, np.zeros(pairs.nnz))

        nodes = sparse.eye_array(count, format="csr")
        both_ends = [[-nodes[ends], sparse.eye_array(pairs.nnz)] for ends in (pairs.row, pairs.col)]
        self.rows = [Rows(sparse.block_array(both_ends), np.zeros(2 * pairs.nnz))]
        everyone = np.ones(count)
        self._add([-everyone, everyone], [-problem.min_size, min(problem.max_size or count, count)])
        if task.available is not None:
            self._add([~task.available], [0])
        if problem.connected:  # Every member has a neighbour in the set.
            self._add(nodes - self.links.sign(), np.zeros(count))

    def within(self, low: float, high: float) -> Rows:
        """Rows for the sets whose mean is in [low, high]. The spread's are exact at both ends."""
        opinions = self.task.network.opinions
        if type(self.task.homogeneity) is MeanAbsoluteDeviation:
            # The deviations on either side of the mean are half of all.
            spreads = [2 * np.maximum(opinions - high, 0), 2 * np.maximum(low - opinions, 0)]
        else:  # The squared mean lies below its chord.
            spreads = [(opinions - low) * (opinions - high)]
        bound = min(self.task.problem.max_spread, 1.0)
        rows = np.array([low - opinions, opinions - high, *(spread - bound for spread in spreads)])
        # The slack goes on the right, since coefficients that are nearly 0 unsettle the solver.
        return self._over_nodes(rows.round(12), np.full(len(rows), SLACK * self.node_count))

    def pieces(self, nodes: Nodes) -> list[Nodes]:
        count, labels = connected_components(self.links[nodes][:, nodes], directed=False)
        return [nodes[labels == label] for label in range(count)]

    def forbid(self, nodes: Nodes) -> None:
        """Rule out this one set."""
        self._add([2.0 * self._marks(nodes) - 1], [len(nodes) - 1])

    def forbid_apart(self, pieces: list[Nodes]) -> None:
        """Rule out that these pieces' nodes are members while nothing links them."""
        nodes = np.eye(self.node_count)
        small = [piece for piece in pieces if len(piece) < self.task.problem.min_size]
        for piece in small:
            self._add(nodes[piece] - self._around(piece), np.zeros(len(piece)))
        large = [piece for piece in pieces if len(piece) >= self.task.problem.min_size]
        for piece, other in permutations(large, 2):
            # Only those of a piece's neighbours that lead on to the other piece separate the two.
            fence = self._around(piece)
            regions = self.pieces(np.flatnonzero(~fence).astype(np.int32))
            fence &= self._around(next(region for region in regions if other[0] in region))
            hub = other[np.argmax(self.volume[other])]
            self._add(nodes[piece] + nodes[hub] - fence, np.ones(len(piece)))

    def _marks(self, nodes: Nodes) -> NDArray[np.bool_]:
        return np.bincount(nodes, minlength=self.node_count) > 0

    def _around(self, nodes: Nodes) -> NDArray[np.bool_]:
        return self._marks(self.links[nodes].indices) & ~self._marks(nodes)

    def _add(self, coefficients: Any, limits: Any) -> None:
        self.rows.append(self._over_nodes(coefficients, limits))

    def _over_nodes(self, coefficients: Any, limits: Any) -> Rows:
        matrix = sparse.csr_array(coefficients, dtype=np.float64)
        matrix.resize((len(limits), len(self.volume)))
        return Rows(matrix, np.asarray(limits, dtype=np.float64))

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.random import Generator

from ecdbench import Floats, Graph, Network, Nodes, Task, kernel, parameter, thread_map
from ecdbench_plugins.algorithms import tournament
from ecdbench_plugins.algorithms.instructions import prefetch
from ecdbench_plugins.algorithms.whole_graph import WholeGraphDetector

# A set whose mean lies on the threshold must not fail through the order of a sum.
ROUNDING = 1e-11
LEAST_SURPLUS = 1e-6


@dataclass(kw_only=True)
class QPeeling(WholeGraphDetector):
    """A dense subgraph on each side, by peeling: the JECHO paper's adaptation of Q-Peeling.

    For q = ±1 let c = q·o. With a multiplier z, the node of least degree + z·(c − θ) is removed from the
    undirected graph again and again, and the densest remaining set whose mean c is at least θ is kept. z is
    bisected: down when such a set appeared, else up. The method is by Chen et al. 2025 (Q-DISCO).

    z starts at (Δ + 1)/(max c − θ), with Δ the largest degree, so a set is found whenever one exists. Ties go
    to the lowest node number, and a round costs O((n + m) log n). It is a heuristic: against brute force, the
    tests find at least half of the optimal density where θ does not bind.

    >>> import ecdbench
    >>> edges, opinions = [(0, 1), (1, 2), (2, 3)], [1, 0.9, -0.9, -1]
    >>> ecdbench.detect(edges, opinions, method="qpeeling", min_size=2).chambers
    ()
    """

    threshold: Literal["zero", "extremism"] = parameter(
        "zero", "θ: 0, or the least mean opinion that problem.min_extremism allows"
    )
    tolerance: float = parameter(0.01, "width of the interval of z at which bisection stops", at_least=1e-9)

    def propose(self, network: Network, task: Task, rng: Generator) -> list[Nodes]:
        graph = network.graph.undirected()

        def densest_on(side: int) -> Nodes:
            implied = side * task.network.mean_opinion + task.problem.min_extremism
            least_mean = implied if self.threshold == "extremism" else 0
            return densest_set(graph, side * network.opinions - least_mean, self.tolerance)

        return [nodes for nodes in thread_map(densest_on, (1, -1)) if len(nodes)]


def densest_set(graph: Graph, surplus: Floats, tolerance: float) -> Nodes:
    """The densest set with a mean ``surplus`` of at least 0 that the bisection meets; empty without one."""
    best, best_density = np.zeros(0, dtype=np.int32), -1.0
    if surplus.max() < -ROUNDING:
        return best
    # Half way up already, the node of most surplus outlasts all with a deficit, so some set qualifies.
    low, high = 0.0, 2 * (int(graph.out_degrees.max()) + 1) / max(float(surplus.max()), LEAST_SURPLUS)
    sizes = np.arange(1, graph.node_count + 1)
    while True:
        multiplier = (low + high) / 2
        order, degrees = peel(graph, multiplier * surplus)
        order = order[::-1]  # Its prefixes are now the remaining sets.
        qualifies = np.cumsum(surplus[order]) >= -ROUNDING * sizes
        densities = np.where(qualifies, np.cumsum(degrees[order]) / sizes, -1)
        size = len(order) - int(np.argmax(densities[::-1]))
        if densities[size - 1] > best_density:
            best, best_density = order[:size], densities[size - 1]
        is_stuck = multiplier in (low, high)
        low, high = (low, multiplier) if qualifies.any() else (multiplier, high)
        if high - low <= tolerance or is_stuck:
            return best


def peel(graph: Graph, bonuses: Floats) -> tuple[Nodes, Nodes]:
    """The nodes as they are removed, by least degree + bonus, then node order; and each one's last degree."""
    degrees, order = graph.out_degrees, np.zeros(graph.node_count, dtype=np.int32)
    _peel(graph.out_start, graph.out_nodes, bonuses, degrees, order, *tournament.empty(graph.node_count))
    return order, degrees


@kernel
def _peel(
    start: Nodes,
    neighbours: Nodes,
    bonuses: Floats,
    degrees: Nodes,
    order: Nodes,
    tree: Floats,
    first_leaf: int,
) -> None:
    for node in range(len(order)):
        tournament.promote(tree, first_leaf + node, -(degrees[node] + bonuses[node]))
    remaining = np.empty(len(order) + 1, dtype=np.uint32)
    for removed in range(len(order)):
        node = order[removed] = tournament.winner(tree, first_leaf)
        first, end = np.uint32(start[node]), np.uint32(start[node + 1])
        prefetch(neighbours, first)
        tournament.assign(tree, first_leaf + node, tournament.ABSENT)
        # Half of the neighbours are gone, in no pattern, so they are sifted out without a branch.
        count = 0
        for edge in range(first, end):
            other = remaining[count] = neighbours[edge]
            count += tree[np.uint64(first_leaf + other)] != tournament.ABSENT
        for other in remaining[:count]:
            degrees[other] -= 1
            tournament.promote(tree, first_leaf + other, -(degrees[other] + bonuses[other]))

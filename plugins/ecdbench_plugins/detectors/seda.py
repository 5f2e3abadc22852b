from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ecdbench import Floats, Network, Nodes, Task, kernel, parameter
from ecdbench_plugins.algorithms.whole_graph import WholeGraphDetector, communities_of

Flags = NDArray[np.bool_]


@dataclass(kw_only=True)
class Seda(WholeGraphDetector):
    """Communities of agreement in the graph signed by opinions: the JECHO paper's adaptation of SEDA.

    An edge (u, v) weighs o_u·o_v, in both directions. From singletons, nodes are visited in random order,
    and each moves to the neighbouring community to which its summed weight is greatest, if that beats its
    own. The communities in which every member has an edge of positive weight are proposed. The original
    system is by Perera et al. 2024.

    Two nodes that point to each other are tied twice as strongly. Among equal communities the first
    neighbour's wins, out-neighbours first. The authors' program scores a community 1 + (inner agreement −
    outer agreement − inner disagreement + outer disagreement)/W, with W the total absolute weight, or 0 if a
    member has no agreement inside it. The first is always positive, so only the second is tested. A pass
    costs O(n + m).

    >>> import ecdbench
    >>> edges, opinions = [(0, 1), (1, 2), (2, 3)], [1, 0.9, -0.9, -1]
    >>> len(ecdbench.detect(edges, opinions, method="seda", min_size=2, top=2).chambers)
    2
    """

    passes: int = parameter(30, "most passes over the nodes", at_least=1)

    def propose(self, network: Network, task: Task, rng: Generator) -> list[Nodes]:
        graph, count = network.graph, network.graph.node_count
        adjacency = (graph.out_start, graph.out_nodes, graph.in_start, graph.in_nodes)
        labels = np.arange(count, dtype=np.int32)
        due, pulls = np.ones(count, dtype=bool), np.zeros(count)
        for _ in range(self.passes):
            order = rng.permutation(count)
            if not _move_nodes(*adjacency, graph.directed, network.opinions, order, labels, due, pulls):
                break
        # The paper's score is above 0 for just these: their inner agreement is part of its denominator.
        agrees = np.zeros(count, dtype=bool)
        _mark_agreement(graph.out_start, graph.out_nodes, network.opinions, labels, agrees)
        dissenters = np.bincount(labels[~agrees], minlength=count)
        return communities_of(labels, np.flatnonzero(dissenters[labels] == 0).astype(np.int32))


@kernel
def _move_nodes(
    out_start: Nodes,
    out_nodes: Nodes,
    in_start: Nodes,
    in_nodes: Nodes,
    directed: bool,
    opinions: Floats,
    order: NDArray[np.int64],
    labels: Nodes,
    due: Flags,
    pulls: Floats,
) -> bool:
    """One pass. A node is ``due`` once a neighbour has moved; any other would stay where it is."""
    moved = False
    for node in order:
        if not due[node]:
            continue
        due[node] = False
        # Undirected, the second side would only double every sum.
        in_end = in_start[node + 1] if directed else in_start[node]
        sides = (out_nodes[out_start[node] : out_start[node + 1]], in_nodes[in_start[node] : in_end])
        for neighbours in sides:
            for neighbour in neighbours:
                pulls[labels[neighbour]] += opinions[node] * opinions[neighbour]
        best = labels[node]
        for neighbours in sides:
            for neighbour in neighbours:
                if pulls[labels[neighbour]] > pulls[best]:
                    best = labels[neighbour]
        moves = best != labels[node]
        for neighbours in sides:
            for neighbour in neighbours:
                pulls[labels[neighbour]] = 0
                if moves:
                    due[neighbour] = True
        labels[node] = best
        moved |= moves
    return moved


@kernel
def _mark_agreement(
    out_start: Nodes, out_nodes: Nodes, opinions: Floats, labels: Nodes, agrees: Flags
) -> None:
    for node in range(len(labels)):
        for neighbour in out_nodes[out_start[node] : out_start[node + 1]]:
            if labels[node] == labels[neighbour] and opinions[node] * opinions[neighbour] > 0:
                agrees[node] = agrees[neighbour] = True

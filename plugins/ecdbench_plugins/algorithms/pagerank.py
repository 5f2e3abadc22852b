"""Attributed PageRank, split into a part that depends on the restart vector and one that does not.

π = a·v + (1 − a)·[b·r + (1 − b)·(Pπ + v·sunk(π))], where P walks along out-edges, r favours typical
opinions and sunk(π) is π's mass on nodes without out-edges. With c = (1 − a)(1 − b) and
visits(u) = (I − cP)⁻¹u, that is π = background + weight·visits(v), for background = visits((1 − a)·b·r)
and weight = (a + c·sunk(background)) / (1 − c·sunk(visits(v))).
"""

from dataclasses import dataclass

import numpy as np

from ecdbench import Floats, Graph, Network, Nodes, kernel, parameter

CONVERGED = 1e-11


@dataclass(kw_only=True)
class AttributedWalk:
    """The walk's two parameters, and the pieces of its fixed point."""

    restart: float = parameter(0.15, "a: chance that a step restarts", above=0, at_most=1)
    attraction: float = parameter(0.1, "b: chance that another step jumps by opinion", at_least=0, at_most=1)

    @property
    def damping(self) -> float:
        return (1 - self.restart) * (1 - self.attraction)

    def visits(self, graph: Graph, starts: Floats) -> Floats:
        """Expected visits to each node by walks that set out with the mass ``starts``."""
        onward = self.damping / np.maximum(graph.out_degrees, 1)
        return _solve_visits(graph.in_start, graph.in_nodes, onward, starts)

    def background(self, network: Network) -> Floats:
        jumps = (1 - self.restart) * self.attraction * _typicality(network.opinions)
        return self.visits(network.graph, jumps)

    def restart_weight(self, sunk_background: float, sunk_visits: float) -> float:
        return (self.restart + self.damping * sunk_background) / (1 - self.damping * sunk_visits)


def _typicality(opinions: Floats) -> Floats:
    """r: each node's summed Gaussian similarity to all nodes, to second order, as a distribution."""
    deviation = opinions.std()
    z = (opinions - opinions.mean()) / deviation if deviation > 1e-12 else np.zeros_like(opinions)
    w = np.exp(-(z**2))
    similarity: Floats = w * (w.sum() + 2 * z * (w * z).sum() + 2 * z**2 * (w * z**2).sum())
    return similarity / float(similarity.sum())


@kernel
def _solve_visits(in_start: Nodes, in_nodes: Nodes, onward: Floats, starts: Floats) -> Floats:
    """Gauss–Seidel sweeps. Visits only grow, so the sum of the changes measures progress."""
    visits, passed_on = np.zeros(len(starts)), np.zeros(len(starts))
    change = np.inf
    while change > CONVERGED:
        change = 0.0
        for node in range(len(starts)):
            total = starts[node]
            for edge in range(np.uint32(in_start[node]), np.uint32(in_start[node + 1])):
                total += passed_on[np.uint32(in_nodes[edge])]
            change += total - visits[node]
            visits[node] = total
            passed_on[node] = total * onward[node]
    return visits

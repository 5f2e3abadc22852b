"""The test against a random graph with the same degrees, in which every node keeps its opinion."""

import math
from typing import Any

import numpy as np

from ecdbench.core.model.arrays import Floats, Nodes
from ecdbench.core.model.chamber import Chamber
from ecdbench.core.model.graph import Graph
from ecdbench.core.model.group import Group, among
from ecdbench.core.model.links import positions_of
from ecdbench.core.referee.chance.bins import UNOBSERVED, Counts, OpinionBins

# The heaviest sixteenth of the edges is a class, the next sixteenth another, and so on.
HEAVY_SHARES = (1 / 2, 1 / 4, 1 / 8, 1 / 16)


class RandomEdges:
    """The edges are placed at random, and any weights are then dealt to them at random."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self.weights = graph, np.empty(0) if graph.out_weights is None else graph.out_weights
        self.bars = np.empty(0)
        if len(self.weights):
            bars = np.unique(np.quantile(self.weights, 1 - np.array(HEAVY_SHARES), method="lower"))
            self.bars = bars[bars < self.weights.max()]
        self.everyone = self._classes(self.weights)

    def surprise(self, members: Chamber | Group) -> float:
        """That of the set's internal edges alone or with their weights, less the choice between the two."""
        alone = edge_surprise(self.graph, members)
        if not len(self.bars):
            return alone
        inner = self._classes(self._inner_weights(members.nodes))
        # Each class is dealt to the edges that the heavier ones left, so the p-values multiply.
        dealt = zip(
            inner.tolist(),
            inner.cumsum().tolist(),
            self.everyone.tolist(),
            self.everyone.cumsum().tolist(),
            strict=True,
        )
        total = alone + sum(overlap_surprise(*each) for each in dealt)
        together = total - math.log(sum(total**power / math.factorial(power) for power in range(len(inner))))
        return max(alone, together) - math.log(2)

    def _classes(self, weights: Floats) -> Counts:
        """The number of edges in each class, from the lightest. An undirected edge counts once."""
        counts = np.bincount(np.searchsorted(self.bars, weights), minlength=len(self.bars) + 1)
        return counts if self.graph.directed else counts // 2

    def _inner_weights(self, nodes: Nodes) -> Any:
        edges = positions_of(self.graph.out_start, nodes)
        inner = among(self.graph.out_nodes[edges], nodes, self.graph.node_count)
        return self.weights[edges[inner]]


def edge_surprise(graph: Graph, members: Chamber | Group) -> float:
    """At most −ln of the chance that a set with these degrees has so many internal edges."""
    volume = members.internal + members.cut
    if not graph.directed:
        return undirected_surprise(members.internal // 2, volume, graph.edge_count // 2)
    in_volume = int((graph.in_start[members.nodes + 1] - graph.in_start[members.nodes]).sum())
    # Out-stubs meet in-stubs at random.
    return overlap_surprise(members.internal, volume, in_volume, graph.edge_count)


def overlap_surprise(shared: int, first: int, second: int, items: int) -> float:
    """At most −ln of the chance that random subsets of these two sizes have so many ``items`` in common."""
    only_first, only_second = first - shared, second - shared
    neither = items - shared - only_first - only_second
    if neither < 0:
        return 0.0
    exactly = _ln_choose(second, shared) + _ln_choose(items - second, only_first) - _ln_choose(items, first)
    return _tail(exactly, only_first * only_second / (shared + 1) / (neither + 1))


def undirected_surprise(internal: int, volume: int, edges: int) -> float:
    """All stubs are paired at random. Each edge counts once."""
    cut = volume - 2 * internal
    outside = edges - internal - cut
    exactly = _ln_choose(edges, internal) + _ln_choose(edges - internal, cut) + cut * math.log(2)
    return _tail(
        exactly - _ln_choose(2 * edges, volume), cut * (cut - 1) / 4 / (internal + 1) / (outside + 1)
    )


def choice_cost(members: Counts, bins: OpinionBins) -> float:
    """−ln of a set's prior, from its counts in each bin. Over all sets the priors sum to at most 1.

    A set is named by a range of bins and by its members within that range, beyond it and unobserved. So
    like-minded nodes are a cheap choice: there are fewer sets of them among which chance could find one.
    """
    chosen, offered = bins.within_ranges(members), bins.within_ranges(bins.counts)
    unobserved = float(_subset_cost(bins.counts[UNOBSERVED], members[UNOBSERVED]))
    if not len(offered):
        return unobserved
    costs = _subset_cost(offered, chosen) + _subset_cost(offered[0] - offered, chosen[0] - chosen)
    return float(costs.min()) + math.log(len(costs)) + unobserved


def _subset_cost(offered: Any, chosen: Any) -> Any:
    """A size k has the prior 1/((k + 1)(k + 2)), which its subsets share."""
    from scipy.special import gammaln

    return (
        gammaln(offered + 1)
        - gammaln(offered - chosen + 1)
        + np.log((chosen + 1.0) * (chosen + 2))
        - gammaln(chosen + 1)
    ) * (offered > 0)


def _tail(ln_first: float, ratio: float) -> float:
    """The ratio of one term to the last only falls, so a geometric series bounds the sum."""
    return max(math.log1p(-ratio) - ln_first, 0.0) if ratio < 1 else 0.0


def _ln_choose(count: int, chosen: int) -> float:
    return math.lgamma(count + 1) - math.lgamma(chosen + 1) - math.lgamma(count - chosen + 1)

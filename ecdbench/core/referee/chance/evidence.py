"""A set's evidence: the smaller of its figures against random edges and against random opinions."""

import math
import threading
from functools import cached_property

import numpy as np

from ecdbench.core.model.chamber import Chamber
from ecdbench.core.model.group import Group
from ecdbench.core.model.network import Network
from ecdbench.core.model.ties import Ties
from ecdbench.core.referee.chance.axes import Axes
from ecdbench.core.referee.chance.bins import Counts, OpinionBins
from ecdbench.core.referee.chance.communities import Communities
from ecdbench.core.referee.chance.random_edges import RandomEdges, choice_cost
from ecdbench.core.referee.chance.walks import Walks

# Against random opinions, the communities get this share of the error allowed, and the walks the rest.
BY_COMMUNITIES = 2 / 3


class ChanceTest:
    """Tests any sets of one network. Nodes without edges play no part."""

    def __init__(self, network: Network) -> None:
        self.network, self._linked, self._turn = network, network.graph.linked, threading.Lock()
        self._place = np.cumsum(self._linked, dtype=np.int32) - 1

    def evidence(self, chamber: Chamber) -> float:
        """Under either form of chance, some set reaches x with probability at most exp(−x)."""
        nodes = self._place[chamber.nodes[self._linked[chamber.nodes]]]
        if not chamber.internal or not self._axes.known[nodes].any():
            return -math.inf
        with self._turn:
            bins, choice = self._axes.nearest(nodes), math.log(self._axes.count)
            of_edges = self._of_edges(chamber, bins.counts_of(nodes), bins)
            if of_edges <= choice:
                return of_edges - choice
            of_opinions = self._communities.evidence(nodes, bins) + math.log(BY_COMMUNITIES)
            if of_opinions < of_edges:
                walked = self._walks.evidence(nodes, bins, of_opinions) + math.log(1 - BY_COMMUNITIES)
                of_opinions = max(of_opinions, walked)
        return float(min(of_edges, of_opinions) - choice)

    def _of_edges(self, chamber: Chamber, members: Counts, bins: OpinionBins) -> float:
        """A camp with many dissenters is a costly choice, but the holders of its opinions are a cheap one."""
        surprise, cost = self._edges.surprise(chamber), choice_cost(members, bins)
        held = bins.range_held_by(members)
        if held is None:
            return surprise - cost
        holders = Group(self.network, np.flatnonzero(self._linked)[held[bins.of_node]].astype(np.int32))
        by_range = min(surprise, self._edges.surprise(holders)) - choice_cost(bins.counts * held, bins)
        return max(surprise - cost, by_range)

    @cached_property
    def ties(self) -> Ties:
        return Ties.of(self.network.graph)

    @cached_property
    def _axes(self) -> Axes:
        return Axes(self.network, np.flatnonzero(self._linked).astype(np.int32))

    @cached_property
    def _edges(self) -> RandomEdges:
        return RandomEdges(self.network.graph)

    @cached_property
    def _communities(self) -> Communities:
        return Communities(self.ties, self._axes.known)

    @cached_property
    def _walks(self) -> Walks:
        return Walks(self.ties)

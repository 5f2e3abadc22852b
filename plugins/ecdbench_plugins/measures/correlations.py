import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import sparse

from ecdbench import Categories, Floats, Measure, Network, Skipped, Topics, kernel
from ecdbench_plugins.measures.opinions import EVERYTHING
from ecdbench_plugins.measures.undirected import ROUNDING, adjacency_with_edges, strengths_of


@dataclass
class Assortativity(Measure):
    """How alike the opinions at the two ends of an edge are, from −1 to 1.

    Pearson's r over the edges of the undirected graph, or the assortativity of categories (Newman 2003).
    With several topics, their covariances and their variances are summed.
    """

    of = "network"
    stronger = "higher"
    understands = EVERYTHING

    def value(self, network: Network, rng: Generator) -> float:
        joint, own, _ = _moments(network, by_edge=True)
        return _bounded(joint / own)


@dataclass
class NeighbourCorrelation(Measure):
    """How closely a node's opinion follows its neighbours' mean, from −1 to 1.

    Pearson's r over the nodes with edges, in the undirected graph (Cinelli and others 2021). With topics or
    categories, their covariances and their variances are summed.
    """

    of = "network"
    stronger = "higher"
    understands = EVERYTHING

    def value(self, network: Network, rng: Generator) -> float:
        joint, own, around = _moments(network, by_edge=False)
        if around <= ROUNDING * own:
            raise Skipped("every node's neighbours have the same mean opinion")
        return _bounded(joint / math.sqrt(own * around))


def _moments(network: Network, *, by_edge: bool) -> tuple[float, float, float]:
    """The covariance of a node's opinion and its neighbours' mean, and the variance of each.

    Every node with edges counts once, or ``by_edge`` as much as its edges weigh.
    """
    adjacency, strengths = adjacency_with_edges(network.graph), strengths_of(network.graph)
    space = network.space
    if isinstance(space, Categories):
        moments = _of_categories(adjacency, strengths, space, by_edge)
    elif not isinstance(space, Topics):
        moments = _of_column(adjacency, strengths, network.opinions, by_edge)
    elif space.observed is None:
        moments = sum(
            (_of_column(adjacency, strengths, each, by_edge) for each in space.values.T), np.zeros(3)
        )
    else:
        # A topic that a node left out is left out here. A node that gave none counts as it was filled in.
        moments = np.zeros(3)
        for column, given in zip(space.values.T, space.observed.T | ~space.known, strict=True):
            moments += _of_column(adjacency, given * (adjacency @ given), column * given, by_edge)
    if moments[1] <= ROUNDING**2:
        raise Skipped("all nodes with edges have the same opinion")
    return tuple(moments.tolist())


def _of_column(adjacency: Any, strengths: Floats, opinions: Floats, by_edge: bool) -> Floats:
    opinions = np.array(opinions)  # A topic's column is strided, which would compile the kernel again.
    return _column_moments(opinions, adjacency @ opinions, strengths, by_edge)


@kernel
def _column_moments(opinions: Floats, sums: Floats, strengths: Floats, by_edge: bool) -> Floats:
    """``sums`` add up the neighbours' opinions by weight. The first pass finds the means."""
    total = own_mean = around_mean = 0.0
    for node in range(len(opinions)):
        if strengths[node] > 0:
            weight = strengths[node] if by_edge else 1.0
            total += weight
            own_mean += weight / total * (opinions[node] - own_mean)
            around_mean += weight / total * (sums[node] / strengths[node] - around_mean)
    joint = own_squares = around_squares = 0.0
    for node in range(len(opinions)):
        if strengths[node] > 0:
            share = (strengths[node] if by_edge else 1.0) / total
            own, around = opinions[node] - own_mean, sums[node] / strengths[node] - around_mean
            joint += share * own * around
            own_squares += share * own * own
            around_squares += share * around * around
    return np.array([joint, own_squares, around_squares])


def _of_categories(adjacency: Any, strengths: Floats, space: Categories, by_edge: bool) -> Floats:
    """The sum over a sparse column of 0 and 1 for each category.

    Those columns put an unknown node at the origin. Taking a K-th of the column of known nodes off again
    moves it to the centre of the K corners.
    """
    linked, known = strengths > 0, np.flatnonzero(space.known)
    codes = space.codes[linked]
    if codes.min() == codes.max():
        return np.zeros(3)
    own = sparse.csr_array((np.ones(len(known)), (known, space.codes[known])), (len(space), len(space.names)))
    around = sparse.diags_array(1 / np.where(linked, strengths, 1)) @ (adjacency @ own)
    shares = strengths / strengths.sum() if by_edge else linked / linked.sum()
    moments = [
        shares @ first.multiply(second).sum(axis=1) - np.sum((shares @ first) * (shares @ second))
        for first, second in ((own, around), (own, own), (around, around))
    ]
    of_known = _of_column(adjacency, strengths, space.known.astype(np.float64), by_edge)
    return np.asarray(moments - of_known / np.count_nonzero(space.counts(slice(None))))


def _bounded(correlation: float) -> float:
    return float(np.clip(correlation, -1, 1))  # Rounding can overshoot.

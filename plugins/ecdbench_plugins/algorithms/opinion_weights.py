"""Edges weighted by how much their two ends agree, for detectors that see only a graph."""

import numpy as np

from ecdbench import Floats, Graph, Network, Nodes, Topics

# Without it, a dissenter would be cut off from everyone.
LEAST_AGREEMENT = 0.02
WIDTH_HELP = "gap in opinion that weakens an edge to about 60%; null ignores opinions"


def opinion_weighted(network: Network, width: float | None) -> Graph:
    """Each weight times exp(−d²/(2·width²)) + 0.02, with d the gap between the opinions at the edge's ends.

    An edge with an end whose opinion was not observed gets the mean factor of the others. Without a ``width``
    the graph stays as it is.

    >>> path = Network(Graph.from_edges([0, 1, 2], [1, 2, 3]), [1, 1, -1, 0], [True, True, True, False])
    >>> opinion_weighted(path, 0.5).out_weights.round(2).tolist()
    [1.02, 0.02, 0.52]
    """
    graph = network.graph
    if width is None:
        return graph
    factors = np.exp(-_squared_gaps(network, *graph.edges()) / (2 * width**2)) + LEAST_AGREEMENT
    unknown = np.isnan(factors)
    if unknown.all():
        return graph
    factors[unknown] = factors[~unknown].mean()
    return graph.with_weights(factors if graph.out_weights is None else factors * graph.out_weights)


def _squared_gaps(network: Network, sources: Nodes, targets: Nodes) -> Floats:
    """NaN where either opinion was not observed."""
    space, opinions = network.space, network.opinions
    if space is None:
        given = opinions if network.observed is None else np.where(network.observed, opinions, np.nan)
        return (given[sources] - given[targets]) ** 2
    gaps = space.squared_distances(sources, targets)
    if isinstance(space, Topics) and (total := space.values.var(axis=0).sum()) > 0:
        # Gaps add up over the topics. Scaled to those on the principal axis, one width suits any number.
        gaps *= (space.values @ space.principal_direction).var() / total
    return gaps

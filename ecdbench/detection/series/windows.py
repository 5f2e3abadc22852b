"""The networks that are searched: each period, and windows of neighbouring periods pooled."""

import numpy as np

from ecdbench.core.model.graph import Graph
from ecdbench.core.model.network import Network
from ecdbench.core.model.series import Series

# A window is made wide enough for about this mean degree, at which detectors do well.
AMPLE_DEGREE = 16
WIDEST = 15


def usual_width(series: Series) -> int:
    """At least 3 periods, and more where they have few edges."""
    graphs = [network.graph for network in series.networks]
    links = sum(graph.edge_count * (1 + graph.directed) for graph in graphs)
    needed = AMPLE_DEGREE * sum(np.count_nonzero(graph.linked) for graph in graphs) / max(links, 1)
    return min(max(2 * round((needed - 1) / 2) + 1, 3), WIDEST)


def windows(count: int, width: int) -> dict[int, range]:
    """Windows by their centres. They cover all ``count`` periods, and overlap by about half.

    >>> windows(6, 3)
    {1: range(0, 3), 3: range(2, 5), 5: range(4, 6)}
    """
    reach = width // 2
    centres = range(min((reach + 1) // 2, count // 2), count, reach + 1) if reach and count > 1 else ()
    return {centre: range(max(centre - reach, 0), min(centre + reach + 1, count)) for centre in centres}


def pooled(series: Series, centre: int, window: range) -> Network:
    """The people and opinions of the period ``centre``, with the edges among them throughout ``window``.

    No opinion comes from another period and an edge counts once, so a repeat of either is no new evidence.
    """
    network, parts = series.networks[centre], []
    for position in window:
        graph, node_of = series.networks[position].graph, series.nodes_in(centre, position)
        sources, targets = (node_of[ends] for ends in graph.edges())
        kept = (sources >= 0) & (targets >= 0) & (graph.directed | (sources < targets))
        parts.append([column[kept] for column in (sources, targets, graph.out_weights) if column is not None])
    sources, targets, *weights = map(np.concatenate, zip(*parts, strict=True))
    graph = network.graph
    return network.with_graph(
        Graph.from_edges(
            sources, targets, ids=graph.ids, directed=graph.directed, weights=next(iter(weights), None)
        )
    )

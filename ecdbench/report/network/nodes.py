"""What the page needs to know of single nodes: their names, their opinions and their edges."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecdbench.core.model.arrays import Floats, Nodes
from ecdbench.core.model.graph import Graph
from ecdbench.core.model.network import Network
from ecdbench.core.model.spaces import Categories, Topics
from ecdbench.detection.wording.opinions import MOST_NAMED, short_name


class Edges(NamedTuple):
    """For each edge at some nodes: that node's position among them, the other end, and the weight or 1."""

    owners: NDArray[np.int64]
    others: Nodes
    weights: Floats


def name_of(network: Network, node: int) -> object:
    return (network.labels[node] if network.labels is not None else "") or network.graph.ids[node]


def opinion_of(network: Network, node: int, topic: int | None = None) -> str:
    """Its opinion or category in words. Of several opinions the one on ``topic``, else the first few."""
    space = network.space
    if isinstance(space, Categories):
        return short_name(space.names[space.codes[node]]) if space.codes[node] >= 0 else "unknown"
    if not isinstance(space, Topics):
        given = network.observed is None or network.observed[node]
        return f"{network.opinions[node]:+z.2f}" if given else f"{network.opinions[node]:+z.2f} (filled in)"
    if topic is None:
        named = enumerate(space.names[:MOST_NAMED])
        return ", ".join(f"{short_name(name)} {opinion_of(network, node, each)}" for each, name in named)
    given = space.observed is None or space.observed[node, topic]
    return f"{space.values[node, topic]:+z.2f}" if given else "unknown"


def edges_from(graph: Graph, nodes: Nodes) -> Edges:
    return _rows(graph.out_start, graph.out_nodes, graph.out_weights, nodes)


def links_at(graph: Graph, nodes: Nodes) -> Edges:
    """The edges in either direction."""
    outward = edges_from(graph, nodes)
    if not graph.directed:
        return outward
    inward = _rows(graph.in_start, graph.in_nodes, graph.in_weights, nodes)
    return Edges._make(np.concatenate([outward[part], inward[part]]) for part in range(len(outward)))


def _rows(start: Nodes, neighbours: Nodes, weights: Floats | None, nodes: Nodes) -> Edges:
    degrees = (start[nodes + 1] - start[nodes]).astype(np.int64)
    owners = np.repeat(np.arange(len(nodes)), degrees)
    edges = np.arange(len(owners)) + (start[nodes] - (np.cumsum(degrees) - degrees))[owners]
    return Edges(owners, neighbours[edges], np.ones(len(edges)) if weights is None else weights[edges])

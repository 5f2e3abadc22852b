"""From a listing to a graph: the direction, the order of the nodes, and no self-loops or repeats."""

import logging

import numpy as np

from ecdbench.errors import InputError
from ecdbench.model.arrays import Nodes
from ecdbench.model.graph import Graph
from ecdbench.readers import limits
from ecdbench.readers.ids import sorted_order
from ecdbench.readers.listing import Listing
from ecdbench.readers.options import ReadOptions
from ecdbench.readers.wording import counted

_log = logging.getLogger(__name__)

_CHUNK = 2**16  # Edges at a time, so that intermediate arrays stay in the cache.


def clean_graph(listing: Listing, options: ReadOptions) -> tuple[Graph, Nodes]:
    """The graph, and each node's position in ``listing.ids``. It takes the listing's edges, to free them."""
    name = listing.name
    limits.check_nodes(name, len(listing.ids))
    order = sorted_order(range(len(listing.ids)) if listing.keeps_node_order else listing.ids)
    node_of = np.empty(len(order), dtype=np.int32)
    node_of[order] = np.arange(len(order))
    sources, targets = node_of[listing.sources], node_of[listing.targets]
    listing.sources = listing.targets = np.empty(0, dtype=np.int32)
    if options.reverse:
        sources, targets = targets, sources
    loops = np.count_nonzero(sources == targets)
    if listing.from_file and loops == len(sources):
        raise InputError(f"{name}: it has no edges{' but self-loops' if loops else ''}")
    directed = _direction(listing, sources, targets, options)
    if directed and listing.mutual is not None:
        mutual = listing.mutual & (sources != targets)
        _log.info("%s: %s taken both ways", name, counted(np.count_nonzero(mutual), "undirected edge"))
        sources, targets = np.append(sources, targets[mutual]), np.append(targets, sources[mutual])
    graph = Graph.from_edges(
        sources, targets, ids=[listing.ids[i] for i in order.tolist()], directed=directed
    )
    repeats = len(sources) - loops - graph.edge_count // (1 if directed else 2)
    dropped = [
        counted(count, noun) for count, noun in [(loops, "self-loop"), (repeats, "repeated edge")] if count
    ]
    if dropped:
        _log.info("%s: dropped %s", name, " and ".join(dropped))
    if listing.has_weights:
        _log.info("%s: edge weights are not used", name)
    if options.reverse and not directed:
        _log.warning("%s: --reverse changes nothing in an undirected graph; add --directed", name)
    return graph, order


def has_reverse_edge(sources: Nodes, targets: Nodes) -> bool:
    """Whether some edge that is no self-loop is also listed the other way round.

    >>> has_reverse_edge(np.array([0, 1, 2]), np.array([1, 0, 2]))
    True
    """
    # Most directed graphs show it in a small corner.
    corner = np.maximum(sources, targets) < sources.max(initial=0) // 8
    return _sorting_finds_reverse(sources[corner], targets[corner]) or _sorting_finds_reverse(
        sources, targets
    )


def _sorting_finds_reverse(sources: Nodes, targets: Nodes) -> bool:
    # An edge and its reverse get keys that differ in the last bit alone, and sorting makes them neighbours.
    keys = np.empty(len(sources), dtype=np.int64)
    for start in range(0, len(keys), _CHUNK):
        u, v = (ends[start : start + _CHUNK].astype(np.int64) for ends in (sources, targets))
        keys[start : start + _CHUNK] = np.minimum(u, v) << 32 | np.maximum(u, v) << 1 | (u > v)
    keys.sort()
    chunks = (keys[start : start + _CHUNK + 1] for start in range(0, len(keys), _CHUNK))
    return any((chunk[1:] ^ chunk[:-1] == 1).any() for chunk in chunks)


def _direction(listing: Listing, sources: Nodes, targets: Nodes, options: ReadOptions) -> bool:
    if options.directed is not None:
        return options.directed
    if listing.directed is not None:
        if listing.from_file:
            _log.info(
                "%s: %s, as it declares", listing.name, "directed" if listing.directed else "undirected"
            )
        return listing.directed
    if has_reverse_edge(sources, targets):
        _log.info(
            "%s: taken as directed, as some edges have their reverse; if not, add --undirected", listing.name
        )
        return True
    _log.info("%s: taken as undirected, as no edge has its reverse; if not, add --directed", listing.name)
    return False

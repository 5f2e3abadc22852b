"""Stage 5, the network: its direction and order of nodes, no self-loops or repeats, no opinion missing."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np
from scipy import sparse

from ecdbench.core.model.arrays import Mask, Nodes
from ecdbench.core.model.graph import Graph
from ecdbench.core.model.network import Dataset
from ecdbench.core.model.propagation import propagated
from ecdbench.core.model.spaces import Categories, Topics
from ecdbench.core.text import counted, examples
from ecdbench.io.readers import limits
from ecdbench.io.readers.formats.listing import Listing
from ecdbench.io.readers.ids import sorted_order
from ecdbench.io.readers.notices import note, refusal, warn
from ecdbench.io.readers.options import ReadOptions
from ecdbench.io.readers.projection import projected
from ecdbench.io.readers.scaling import Scaled


def clean_graph(listing: Listing, ids: list[Hashable], options: ReadOptions) -> tuple[Graph, Nodes]:
    """The graph, and each node's position in ``ids``. It takes the listing's edges, to free them."""
    name = listing.name
    limits.check_nodes(name, len(ids))
    order = sorted_order(range(len(ids)) if listing.order == "kept" else ids)
    node_of = np.empty(len(order), dtype=np.int32)
    node_of[order] = np.arange(len(order))
    sources, targets = node_of[listing.sources], node_of[listing.targets]
    ids = [ids[position] for position in order.tolist()]
    if listing.things is not None:
        sources, targets, shared = projected(listing, sources, len(ids), options)
        return Graph.from_edges(sources, targets, ids=ids, directed=False, weights=shared), order
    weights, listing.weights = listing.weights, None
    listing.sources = listing.targets = np.empty(0, dtype=np.int32)
    if options.reverse:
        sources, targets = targets, sources
    loops = np.count_nonzero(sources == targets)
    if listing.from_file and loops == len(sources):
        raise refusal(name, f"it has no edges{' but self-loops' if loops else ''}")
    if options.directed is None and listing.directed is not None and listing.from_file:
        note(name, f"{'directed' if listing.directed else 'undirected'}, {listing.why_directed}")
    stated = (options.directed, listing.directed, options.reverse or None)
    directed = next((each for each in stated if each is not None), None)
    if directed and listing.mutual is not None:
        mutual = listing.mutual & (sources != targets)
        note(name, f"{counted(np.count_nonzero(mutual), 'undirected edge')} taken both ways")
        sources, targets = np.append(sources, targets[mutual]), np.append(targets, sources[mutual])
        weights = None if weights is None else np.append(weights, weights[mutual])
    proper = len(sources) - loops
    is_directed = directed is not False or weights is not None
    graph = Graph.from_edges(sources, targets, ids=ids, directed=is_directed, weights=weights)
    del sources, targets, weights
    if directed is None:
        graph = _with_guessed_direction(name, graph)
    elif graph.weighted and not directed:
        graph, is_mirrored = _undirected_weights(graph)
        if is_mirrored:
            proper //= 2
            note(name, "each edge is listed both ways with one weight, which counts once")
    repeats = proper - graph.edge_count // (1 if graph.directed else 2)
    if graph.weighted and repeats > 0:
        note(name, f"added up the weights of {counted(repeats, 'repeated edge')}")
    lost = [(loops, "self-loop"), (0 if graph.weighted else repeats, "repeated edge")]
    if dropped := [counted(count, noun) for count, noun in lost if count]:
        note(name, f"dropped {' and '.join(dropped)}")
    if options.reverse and not graph.directed:
        warn(name, "--reverse changes nothing, as the graph is said to be undirected")
    return graph, order


def _undirected_weights(graph: Graph) -> tuple[Graph, bool]:
    """Opposite weights add up, unless all mirror each other, as those of a symmetric matrix do."""
    assert graph.out_weights is not None and graph.in_weights is not None
    is_mirrored = np.array_equal(graph.out_start, graph.in_start) and np.array_equal(
        graph.out_nodes, graph.in_nodes
    )
    if not (is_mirrored and graph.edge_count and np.allclose(graph.out_weights, graph.in_weights, atol=0)):
        return graph.undirected(), False
    weights = graph.out_weights / 2 + graph.in_weights / 2
    return replace(graph, directed=False, out_weights=weights, in_weights=weights), True


def _with_guessed_direction(name: str, graph: Graph) -> Graph:
    """One merge of each node's out- and in-neighbours both decides, and builds the undirected graph."""
    present, shape = np.ones(graph.edge_count, dtype=bool), (graph.node_count, graph.node_count)
    outgoing = sparse.csr_array((present, graph.out_nodes, graph.out_start), shape=shape)
    both = outgoing + sparse.csr_array((present, graph.in_nodes, graph.in_start), shape=shape)
    if both.nnz < 2 * graph.edge_count:
        note(name, "taken as directed, as some edges have their reverse; if not, add --undirected")
        return graph
    note(name, "taken as undirected, as no edge has its reverse; if not, add --directed")
    if graph.weighted:
        return graph.undirected()
    start, nodes = both.indptr.astype(np.int32, copy=False), both.indices.astype(np.int32, copy=False)
    return replace(graph, out_start=start, out_nodes=nodes, in_start=start, in_nodes=nodes, directed=False)


def complete_dataset(place: str, graph: Graph, scaled: Scaled, options: ReadOptions) -> Dataset:
    """The dataset once the nodes without opinions are dealt with. ``scaled`` has a row for each node."""
    values, missing = scaled.values, options.missing
    lacking, linked = scaled.lacking, has_edges(graph)
    if missing == "error" and (lacking & linked).any():
        raise refusal(place, _complaint(graph, lacking & linked, _ids(graph, ~lacking & ~linked)))
    if lacking.any() and missing in ("error", "drop"):
        rest, kept = _among(graph, ~lacking)
        if graph.edge_count and not rest.edge_count:
            raise refusal(place, "no edge joins two nodes with opinions; check the columns of the edges")
        edges = counted((graph.edge_count - rest.edge_count) // (1 if graph.directed else 2), "edge")
        note(place, f"dropped {counted(np.count_nonzero(lacking), 'node')} without an opinion, and {edges}")
        graph, values = rest, values[kept]
    if options.drop_isolates:
        graph, kept = without_isolates(place, graph)
        if np.isnan(values := values[kept]).all():
            raise refusal(place, "no node with an edge has an opinion")
    elif count := np.count_nonzero(~np.isnan(values).all(axis=1) & ~has_edges(graph)):
        note(place, f"kept {counted(count, 'node')} with an opinion and no edge; --drop-isolates drops them")
    return _filled(place, graph, replace(scaled, values=values), missing)


def has_edges(graph: Graph) -> Mask:
    return (graph.out_degrees > 0) | (graph.in_degrees > 0)


def without_isolates(place: str, graph: Graph) -> tuple[Graph, Nodes]:
    if (linked := has_edges(graph)).all():
        return graph, np.arange(graph.node_count, dtype=np.int32)
    if not linked.any():
        raise refusal(place, "--drop-isolates leaves no node")
    note(place, f"dropped {counted(np.count_nonzero(~linked), 'node')} without an edge")
    return _among(graph, linked)


def _among(graph: Graph, nodes: Mask) -> tuple[Graph, Nodes]:
    """Sorted again, so that the order is the one that the input would give without the other nodes."""
    kept = np.flatnonzero(nodes).astype(np.int32)[sorted_order(_ids(graph, nodes))]
    return graph.subgraph(kept), kept


def _filled(place: str, graph: Graph, scaled: Scaled, missing: str) -> Dataset:
    values, observed = scaled.values, ~np.isnan(scaled.values)
    lacking = scaled.lacking
    nodes = f"{counted(np.count_nonzero(lacking), 'node')} without an opinion"
    if scaled.categories:
        if lacking.any():
            remark = ", as categories cannot be averaged" if missing == "propagate" else ""
            note(place, f"left {nodes} in no category{remark}")
        used, codes = np.unique(np.append(-1, np.nan_to_num(values, nan=-1)), return_inverse=True)
        names = [scaled.categories[int(code)] for code in used[1:]]
        return Dataset(graph, space=Categories(names, codes[1:] - 1))
    if missing == "propagate" and not observed.all():
        plain = graph.unweighted().undirected()
        values = np.column_stack([propagated(plain, column) for column in values.T])
        unreached = np.count_nonzero(np.isnan(values).all(axis=1))
        remark = f"; {unreached:,} that no opinion reaches got {'the mean' if scaled.topics else 0}"
        if lacking.any():
            note(place, f"filled in {nodes} from their neighbours{remark if unreached else ''}")
    elif lacking.any():
        note(place, f"gave {'the mean of each column' if scaled.topics else 0} to {nodes}")
    if not scaled.topics:
        return Dataset(graph, np.nan_to_num(values[:, 0]), observed=~lacking if lacking.any() else None)
    if partly := np.count_nonzero(~lacking & ~observed.all(axis=1)):
        source = "their neighbours" if missing == "propagate" else "each column's mean"
        note(place, f"filled in the gaps of {counted(partly, 'node')} with only some opinions from {source}")
    return Dataset(graph, space=Topics(scaled.topics, values, observed))


def _ids(graph: Graph, nodes: Mask) -> list[Hashable]:
    return [graph.ids[node] for node in np.flatnonzero(nodes).tolist()]


def _complaint(graph: Graph, nodes: Mask, unused: list[Hashable]) -> str:
    lacking = _ids(graph, nodes)
    remark = f", while opinions for {examples(unused)} match no edge" if unused else ""
    hint = "add --missing drop, --missing neutral or --missing propagate"
    return f"no opinion for {counted(len(lacking), 'node')} with edges ({examples(lacking)}){remark}; {hint}"

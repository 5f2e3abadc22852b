"""Graphs and tables that a caller holds in Python. A library is never imported to test for its types."""

import sys
from collections.abc import Iterable, Mapping, Sized
from dataclasses import replace
from importlib import import_module
from typing import Any, cast

import numpy as np
from scipy import sparse

from ecdbench.core.errors import InputError
from ecdbench.core.model.graph import Graph
from ecdbench.core.text import quoted
from ecdbench.io.readers.formats.listing import Listing, ListingBuilder
from ecdbench.io.readers.formats.matrices import matrix_listing
from ecdbench.io.readers.notices import refusal
from ecdbench.io.readers.tables.table import Table
from ecdbench.io.readers.tables.typed_tables import arrow_table, pandas_table

_NAME = "the graph"


def open_object(graph: Any) -> Table | Listing:
    if isinstance(graph, Graph):
        sources, targets = graph.edges()
        listed = graph.directed | (sources < targets)
        listing = Listing(_NAME, list(graph.ids), sources[listed], targets[listed], graph.directed, "kept")
        listing.edge_attributes = {} if graph.out_weights is None else {"weight": graph.out_weights[listed]}
    elif is_instance(graph, "networkx", "Graph"):
        listing = _from_pairs(graph.edges(data=True), graph.nodes(data=True))
        listing.directed, listing.order = graph.is_directed(), "listed"
    elif is_instance(graph, "igraph", "Graph"):
        listing = _from_igraph(graph)
    else:
        return as_table("the edge table", graph) or _from_cells(graph)
    # An undirected graph keeps its edges in no direction that means anything.
    return replace(listing, from_file=False, mutual=None if listing.directed else listing.sources >= 0)


def as_table(name: str, value: Any) -> Table | None:
    if is_instance(value, "pandas", "DataFrame"):
        return pandas_table(name, value)
    if hasattr(value, "__arrow_c_stream__") and hasattr(value, "schema"):  # Arrow's own, and Polars'.
        return arrow_table(name, import_module("pyarrow").table(value))
    return None


def is_instance(value: Any, module: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _from_igraph(graph: Any) -> Listing:
    attributes = {title: graph.vs[title] for title in graph.vertex_attributes()}
    sources, targets = np.array(graph.get_edgelist(), dtype=np.int32).reshape(-1, 2).T
    # Graph.from_networkx keeps the ids in _nx_name.
    ids = attributes.pop("_nx_name", None) or attributes.get("name") or list(range(graph.vcount()))
    listing = Listing(_NAME, ids, sources, targets, graph.is_directed(), "listed", attributes=attributes)
    return replace(listing, edge_attributes={title: graph.es[title] for title in graph.edge_attributes()})


def _from_cells(graph: Any) -> Listing:
    """Square is an adjacency matrix, two or three columns are edges, and two rows are edges too."""
    is_array = isinstance(graph, np.ndarray) and graph.ndim == 2
    if sparse.issparse(graph) or (is_array and len(graph) == len(graph.T) > 2 and graph.dtype.kind in "biuf"):
        return matrix_listing(_NAME, graph, range(graph.shape[0]), from_file=False)
    if is_array and graph.shape[1] not in (2, 3) and len(graph) != 2:
        if graph.dtype.kind in "biuf":
            listing = matrix_listing(_NAME, graph, range(len(graph)), from_file=False)
            return replace(
                listing, two_mode=f"an array of shape {graph.shape} is neither square nor a list of pairs"
            )
        raise refusal(_NAME, f"an array of shape {graph.shape} is neither square nor a list of pairs")
    if is_array:
        graph = (graph if graph.shape[1] in (2, 3) else graph.T).tolist()
    if not isinstance(graph, Iterable) or isinstance(graph, dict | bytes) or hasattr(graph, "read"):
        wanted = "a path, a networkx or igraph graph, an adjacency matrix, a table of edges, or pairs"
        raise InputError(f"the graph must be {wanted}, not {type(graph).__name__}")
    return _from_pairs(graph)


def _from_pairs(edges: Iterable[Any], nodes: Iterable[Any] = ()) -> Listing:
    """An edge may have a third item: its weight, or its attributes."""
    builder, no_fields = ListingBuilder(_NAME), cast(Any, {})
    for name, fields in nodes:
        builder.add_node(name, fields)
    for edge in edges:
        is_pair = isinstance(edge, Sized) and not isinstance(edge, str | Mapping) and len(edge) in (2, 3)
        source, target, third, *_ = (*edge, no_fields) if is_pair else (None, None, None)
        if source is None or target is None or source != source or target != target:
            raise refusal(_NAME, f"an edge must be a source and a target, not {quoted(edge)}")
        try:
            builder.add_edge(source, target, third if isinstance(third, dict) else {"weight": third})
        except TypeError as fault:
            raise refusal(_NAME, f"ids must be hashable ({fault})") from None
    return replace(builder.finish(None), from_file=False, other_ids={})

"""The one graph type."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, partial
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ecdbench.core.errors import InputError
from ecdbench.core.model.arrays import Floats, Mask, Nodes, read_only

INDEX_LIMIT = 2**31 - 1


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """An immutable simple graph in CSR form, over the nodes 0 to ``node_count - 1``.

    The out-neighbours of ``u`` are ``out_nodes[out_start[u]:out_start[u + 1]]``, in rising order, and
    the in-neighbours likewise. An edge (u, v) means that u influences v; an undirected edge is two
    directed ones. ``ids[u]`` is the user's name for ``u``. Build one with a ``from_`` method.

    In a ``weighted`` graph, ``out_weights`` and ``in_weights`` hold each edge's positive weight, and line up
    with ``out_nodes`` and ``in_nodes``. Otherwise they are None.

    >>> graph = Graph.from_edges([0, 1, 1], [1, 2, 1], ids=["ann", "bo", "cy"])
    >>> graph.edge_count, graph.out_neighbours(1).tolist(), graph.nodes_of(["cy"]).tolist()
    (2, [2], [2])

    Attributes:
        out_start: Where each node's out-neighbours start in ``out_nodes``, and where the last one's end.
        out_nodes: The out-neighbours of all nodes, as int32. Like every array here, it is read-only.
        in_start: The same as ``out_start``, for ``in_nodes``.
        in_nodes: The in-neighbours of all nodes.
        ids: The user's name for each node.
        directed: False when every edge stands for both directions.
        out_weights: The weight of each edge in ``out_nodes``, or None.
        in_weights: The weight of each edge in ``in_nodes``, or None.
    """

    out_start: Nodes
    out_nodes: Nodes
    in_start: Nodes
    in_nodes: Nodes
    ids: Sequence[Hashable]
    directed: bool
    out_weights: Floats | None = field(default=None, kw_only=True)
    in_weights: Floats | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if (self.out_weights is None) != (self.in_weights is None):
            raise InputError("a weighted graph needs both out_weights and in_weights")
        for array in (*self.csr, self.out_weights, self.in_weights):
            if array is not None:
                array.flags.writeable = False

    def __reduce__(self) -> tuple[Any, ...]:
        # Through the constructor, so that a copy is read-only too.
        return partial(Graph, **{each.name: getattr(self, each.name) for each in fields(self)}), ()

    def __repr__(self) -> str:
        weighted = ", weighted=True" if self.weighted else ""
        return f"Graph(nodes={self.node_count}, edges={self.edge_count}, directed={self.directed}{weighted})"

    @property
    def weighted(self) -> bool:
        """Whether the edges have weights."""
        return self.out_weights is not None

    @property
    def csr(self) -> tuple[Nodes, Nodes, Nodes, Nodes]:
        """``out_start``, ``out_nodes``, ``in_start`` and ``in_nodes``, to hand to a kernel."""
        return self.out_start, self.out_nodes, self.in_start, self.in_nodes

    @property
    def node_count(self) -> int:
        """The number of nodes."""
        return len(self.out_start) - 1

    @property
    def edge_count(self) -> int:
        """Directed edges, so an undirected one counts twice."""
        return len(self.out_nodes)

    @property
    def out_degrees(self) -> Nodes:
        """The number of edges that leave each node."""
        return np.diff(self.out_start)

    @property
    def in_degrees(self) -> Nodes:
        """The number of edges that enter each node."""
        return np.diff(self.in_start)

    @cached_property
    def linked(self) -> Mask:
        """Marks the nodes that have an edge."""
        return read_only((self.out_degrees > 0) | (self.in_degrees > 0), bool)

    def out_neighbours(self, node: int) -> Nodes:
        """The nodes that one node points to.

        Args:
            node: Its number.

        Returns:
            Their numbers, in rising order.
        """
        return self.out_nodes[self.out_start[node] : self.out_start[node + 1]]

    def in_neighbours(self, node: int) -> Nodes:
        """The nodes that point to one node.

        Args:
            node: Its number.

        Returns:
            Their numbers, in rising order.
        """
        return self.in_nodes[self.in_start[node] : self.in_start[node + 1]]

    def edges(self) -> tuple[Nodes, Nodes]:
        """The source and the target of every directed edge."""
        return np.repeat(np.arange(self.node_count, dtype=np.int32), self.out_degrees), self.out_nodes

    def nodes_of(self, ids: Iterable[Hashable]) -> Nodes:
        """Turn the user's names into node numbers.

        Args:
            ids: Some of the graph's ``ids``.

        Returns:
            Their node numbers, in the same order.
        """
        node_of = {name: node for node, name in enumerate(self.ids)}
        try:
            return np.array([node_of[name] for name in ids], dtype=np.int32)
        except KeyError as absent:
            examples = ", ".join(map(repr, self.ids[:3]))
            raise InputError(f"the graph has no node {absent}; its ids look like {examples}") from None

    def undirected(self, *, opposite: Literal["sum", "max"] = "sum") -> "Graph":
        """This graph with every edge in both directions.

        Args:
            opposite: Whether two opposite edges get the sum of their weights, or the larger one. Only the
                latter keeps equal weights equal.

        Returns:
            The undirected graph.
        """
        if not self.directed:
            return self
        matrix = self._matrix()
        both = matrix.maximum(matrix.T) if opposite == "max" else matrix + matrix.T
        return Graph._from_matrix(both, self.ids, directed=False)

    def reversed(self) -> "Graph":
        """This graph with every edge turned around."""
        swapped = {
            f"{one}_{part}": getattr(self, f"{other}_{part}")
            for one, other in (("out", "in"), ("in", "out"))
            for part in ("start", "nodes", "weights")
        }
        return replace(self, **swapped)

    def unweighted(self) -> "Graph":
        """This graph without its weights."""
        return self._unweighted if self.weighted else self

    def with_weights(self, weights: ArrayLike) -> "Graph":
        """This graph with other weights.

        Args:
            weights: One for each of ``edges()``. A weight of 0 drops its edge. In an undirected graph, the
                two directions of an edge get the mean of their two weights.

        Returns:
            The weighted graph.
        """
        sources, targets = self.edges()
        values = _checked_weights(weights, sources, targets, self.ids) / (1 if self.directed else 2)
        return Graph.from_edges(sources, targets, ids=self.ids, directed=self.directed, weights=values)

    def subgraph(self, nodes: ArrayLike) -> "Graph":
        """The graph among some of the nodes.

        Args:
            nodes: Distinct node numbers.

        Returns:
            A graph in which node i is ``nodes[i]``, and keeps its id.
        """
        kept = np.asarray(nodes, dtype=np.int32)
        if ((kept < 0) | (kept >= self.node_count)).any() or np.bincount(kept).max(initial=0) > 1:
            raise InputError(f"a subgraph needs distinct nodes from 0 to {self.node_count - 1}")
        ids = tuple(map(self.ids.__getitem__, kept.tolist()))
        return Graph._from_matrix(self._matrix()[kept][:, kept], ids, self.directed)

    @classmethod
    def from_edges(
        cls,
        sources: ArrayLike,
        targets: ArrayLike,
        *,
        node_count: int | None = None,
        ids: Sequence[Hashable] | None = None,
        directed: bool = True,
        weights: ArrayLike | None = None,
    ) -> "Graph":
        """Build from pairs of node numbers, dropping self-loops and repeats.

        Args:
            sources: The node that each edge leaves.
            targets: The node that each edge enters.
            node_count: The number of nodes, if some at the end have no edge.
            ids: The user's name for each node.
            directed: If false, each pair stands for both directions.
            weights: One for each pair. Those of repeated pairs add up, and a weight of 0 is no edge.

        Returns:
            The graph.
        """
        from scipy import sparse

        sources, targets = np.asarray(sources), np.asarray(targets)
        ids = _checked_ids(sources, targets, node_count, ids)
        values: Any = np.ones(len(sources), dtype=bool)
        proper = sources != targets
        if weights is not None:
            values = _checked_weights(weights, sources, targets, ids)
            proper &= values > 0
        if not proper.all():
            sources, targets, values = sources[proper], targets[proper], values[proper]
        ends = (sources.astype(np.int32, copy=False), targets.astype(np.int32, copy=False))
        outgoing = sparse.csr_array((values, ends), shape=(len(ids), len(ids)))
        return cls._from_matrix(outgoing if directed else outgoing + outgoing.T, ids, directed)

    @classmethod
    def from_scipy(
        cls,
        matrix: Any,
        *,
        ids: Sequence[Hashable] | None = None,
        directed: bool = True,
        weighted: bool = False,
    ) -> "Graph":
        """Build from a sparse adjacency matrix: a non-zero in row u, column v is the edge (u, v).

        Args:
            matrix: A square matrix.
            ids: The user's name for each node.
            directed: If false, each entry stands for both directions.
            weighted: Whether the entries are weights. In an undirected graph, a symmetric matrix gives each
                weight twice; in any other matrix, opposite entries add up.

        Returns:
            The graph.
        """
        from scipy import sparse

        if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
            raise InputError(f"an adjacency matrix must be square, not of shape {matrix.shape}")
        build = partial(cls.from_edges, node_count=matrix.shape[0], ids=ids, directed=directed)
        if not weighted:
            return build(*matrix.nonzero())
        rows = sparse.csr_array(matrix, dtype=np.float64)
        symmetric = not directed and rows.nnz and abs(rows - rows.T).max() <= 1e-9 * abs(rows).max()
        entries = sparse.triu(rows, format="coo") if symmetric else rows.tocoo()
        return build(entries.row, entries.col, weights=entries.data)

    @classmethod
    def from_networkx(cls, graph: Any, *, weighted: bool = False) -> "Graph":
        """Build from a networkx graph.

        Args:
            graph: Any networkx graph. Its nodes become the ids.
            weighted: Whether to keep the attribute ``weight``, which every edge then needs.

        Returns:
            The graph, with the nodes in their order.
        """
        node_of = {name: node for node, name in enumerate(graph)}
        pairs = np.array([(node_of[u], node_of[v]) for u, v in graph.edges()], dtype=np.int32).reshape(-1, 2)
        weights = [weight for *_, weight in graph.edges(data="weight")] if weighted else None
        return cls.from_edges(*pairs.T, ids=tuple(node_of), directed=graph.is_directed(), weights=weights)

    @classmethod
    def from_igraph(cls, graph: Any, *, weighted: bool = False) -> "Graph":
        """Build from an igraph graph.

        Args:
            graph: Any igraph graph. The ids are its ``name`` attribute, else its vertex numbers.
            weighted: Whether to keep the attribute ``weight``, which every edge then needs.

        Returns:
            The graph, with the nodes in their order.
        """
        ids = graph.vs["name"] if "name" in graph.vertex_attributes() else range(graph.vcount())
        pairs = np.array(graph.get_edgelist(), dtype=np.int32).reshape(-1, 2)
        weights = None
        if weighted:
            weights = graph.es["weight"] if graph.is_weighted() else np.full(len(pairs), np.nan)
        return cls.from_edges(*pairs.T, ids=ids, directed=graph.is_directed(), weights=weights)

    def to_scipy(self) -> Any:
        """A new ``csr_array`` with each edge's weight, or 1.0."""
        return self._matrix().astype(np.float64, copy=False)

    def to_networkx(self) -> Any:
        """A new networkx graph over the node numbers, with the attributes ``id`` and, if any, ``weight``."""
        import networkx

        graph = networkx.DiGraph() if self.directed else networkx.Graph()
        graph.add_nodes_from((node, {"id": name}) for node, name in enumerate(self.ids))
        pairs, weights = self._listed_edges()
        if weights is None:
            graph.add_edges_from(pairs.tolist())
        else:
            graph.add_weighted_edges_from(zip(*pairs.T.tolist(), weights.tolist(), strict=True))
        return graph

    def to_igraph(self) -> Any:
        """A new igraph graph over the node numbers, with the attributes ``id`` and, if any, ``weight``."""
        import igraph

        pairs, weights = self._listed_edges()
        graph = igraph.Graph(n=self.node_count, edges=pairs, directed=self.directed)
        graph.vs["id"] = list(self.ids)
        if weights is not None:
            graph.es["weight"] = weights.tolist()
        return graph

    @classmethod
    def _from_matrix(cls, outgoing: Any, ids: Sequence[Hashable], directed: bool) -> "Graph":
        """From a CSR matrix without diagonal, repeats or zeros. It holds weights, or truth values."""
        if outgoing.nnz > INDEX_LIMIT:
            raise InputError(f"the graph has {outgoing.nnz:,} directed edges; the limit is {INDEX_LIMIT:,}")
        outgoing.sort_indices()
        out_start, out_nodes, out_weights = arrays = _arrays_of(outgoing)
        in_start, in_nodes, in_weights = _arrays_of(outgoing.tocsc()) if directed else arrays
        weights = {"out_weights": out_weights, "in_weights": in_weights}
        return cls(out_start, out_nodes, in_start, in_nodes, ids, directed, **weights)

    @cached_property
    def _unweighted(self) -> "Graph":
        """One object, so that what a component keeps of a graph serves every shuffle of the opinions."""
        return replace(self, out_weights=None, in_weights=None)

    def _matrix(self) -> Any:
        from scipy import sparse

        values = np.ones(self.edge_count, dtype=bool) if self.out_weights is None else self.out_weights
        arrays = (values, self.out_nodes, self.out_start)
        return sparse.csr_array(arrays, shape=(self.node_count, self.node_count), copy=True)

    def _listed_edges(self) -> tuple[Nodes, Floats | None]:
        """One row an edge, and an undirected edge once; and their weights."""
        pairs = np.column_stack(self.edges())
        listed = slice(None) if self.directed else pairs[:, 0] < pairs[:, 1]
        return pairs[listed], None if self.out_weights is None else self.out_weights[listed]


def _arrays_of(matrix: Any) -> tuple[Nodes, Nodes, Floats | None]:
    weights = None if matrix.dtype == bool else read_only(matrix.data, np.float64)
    return read_only(matrix.indptr, np.int32), read_only(matrix.indices, np.int32), weights


def _checked_weights(weights: Any, sources: Any, targets: Any, ids: Sequence[Hashable]) -> Floats:
    try:
        values = np.asarray(weights, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"weights must be numbers: {error}") from None
    if values.shape != sources.shape:
        raise InputError(f"{len(sources):,} edges need one weight each, not an array of {values.shape}")
    stray = np.flatnonzero(~((values >= 0) & (values < np.inf)))
    if len(stray):
        first = stray[0]
        fault = "no weight" if np.isnan(values[first]) else f"the weight {values[first]:g}"
        raise InputError(
            f"the edge from {ids[sources[first]]!r} to {ids[targets[first]]!r} has {fault}, but a weight "
            "must be a finite number, at least 0; --min-weight (min_weight in Python) drops weak edges"
        )
    return values


def _checked_ids(
    sources: Any, targets: Any, node_count: int | None, ids: Sequence[Hashable] | None
) -> Sequence[Hashable]:
    if sources.ndim != 1 or sources.shape != targets.shape:
        raise InputError("sources and targets must be flat and of one length")
    lowest, highest = 0, -1
    if len(sources):
        if sources.dtype.kind not in "iu" or targets.dtype.kind not in "iu":
            raise InputError("sources and targets must be node numbers; give names as ids")
        lowest, highest = int(min(sources.min(), targets.min())), int(max(sources.max(), targets.max()))
    if ids is None:
        ids = range(highest + 1 if node_count is None else node_count)
    if node_count is not None and node_count != len(ids):
        raise InputError(f"there are {len(ids):,} ids for {node_count:,} nodes")
    if len(ids) > INDEX_LIMIT:
        raise InputError(f"the graph has {len(ids):,} nodes; the limit is {INDEX_LIMIT:,}")
    if lowest < 0 or highest >= len(ids):
        stray = lowest if lowest < 0 else highest
        raise InputError(f"an edge names node {stray}, but the nodes are 0 to {len(ids) - 1}")
    if isinstance(ids, range):
        return ids
    ids = tuple(ids)
    if len(set(ids)) < len(ids):
        raise InputError(f"two nodes have the id {Counter(ids).most_common(1)[0][0]!r}")
    return ids

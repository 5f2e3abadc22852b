"""The undirected simple graph, on which the measures of a network are defined."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ecdbench import Floats, Graph, Nodes, Skipped

Owner = TypeVar("Owner")
Result = TypeVar("Result")

ROUNDING = 1e-12  # Means of equal opinions differ by less.


def remembered(function: Callable[[Owner], Result]) -> Callable[[Owner], Result]:
    """Keep each result while its argument lives, so that measures and shuffles share the work."""
    results: WeakKeyDictionary[Any, Result] = WeakKeyDictionary()

    @wraps(function)
    def recall(owner: Owner) -> Result:
        if owner not in results:
            results[owner] = function(owner)
        return results[owner]

    return recall


@remembered
def adjacency_of(graph: Graph) -> Any:
    """A symmetric ``csr_array`` of weights with a mean of 1, so that their unit changes no measure."""
    adjacency = graph.undirected(opposite="max").to_scipy()
    if graph.weighted and adjacency.nnz:
        adjacency.data /= adjacency.data.max()  # First, so that equal weights become 1 exactly.
        adjacency.data /= adjacency.data.mean()
    return adjacency


@remembered
def strengths_of(graph: Graph) -> Floats:
    """The weight of each node's edges."""
    return np.asarray(adjacency_of(graph).sum(axis=1))


@remembered
def largest_component(graph: Graph) -> tuple[Nodes, Any]:
    """Its nodes and its adjacency. Of two as large, the one with the lowest node.

    The nodes come in breadth-first order, so that neighbours lie close in memory.
    """
    adjacency = adjacency_with_edges(graph)
    # On a symmetric matrix the strong components are the same, and need no transpose.
    _, labels = csgraph.connected_components(adjacency, connection="strong")
    first = np.argmax(np.bincount(labels)[labels])
    nodes = csgraph.breadth_first_order(adjacency, first, return_predecessors=False)
    return nodes, induced(adjacency, nodes)


def adjacency_with_edges(graph: Graph) -> Any:
    if not graph.edge_count:
        raise Skipped("there are no edges")
    return adjacency_of(graph)


def induced(adjacency: Any, nodes: Nodes) -> Any:
    """The adjacency among ``nodes``. Ones are shared with the whole, which saves most of the memory."""
    if weights_of(adjacency) is not None:
        return adjacency[nodes][:, nodes]
    pattern = sparse.csr_array(
        (np.ones(adjacency.nnz, dtype=bool), adjacency.indices, adjacency.indptr), shape=adjacency.shape
    )[nodes][:, nodes]
    return sparse.csr_array(
        (adjacency.data[: pattern.nnz], pattern.indices, pattern.indptr), shape=pattern.shape
    )


def weights_of(adjacency: Any) -> Floats | None:
    """None where all are 1, which spares the solver's loops a second array."""
    return None if (adjacency.data == 1).all() else adjacency.data


def centred(values: Floats) -> Floats:
    """Less their mean; exactly 0 where all are equal."""
    return np.zeros(len(values)) if np.ptp(values) <= ROUNDING else values - values.mean()


def dot(first: Any, second: Any) -> float:
    """Without BLAS, whose rounding depends on its threads."""
    return float(np.sum(first * second))

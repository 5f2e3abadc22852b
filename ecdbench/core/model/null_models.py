"""A graph with the same degrees, and its edges placed at random."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ecdbench.core.compute import kernel
from ecdbench.core.model.arrays import Nodes
from ecdbench.core.model.graph import Graph

TRIES_PER_EDGE = 10
EMPTY = -1

Table = NDArray[np.int64]  # A hash set of edges, with linear probing. Its size is a power of two.


def rewired(graph: Graph, rng: Generator) -> Graph:
    """Let random pairs of edges swap their targets, unless that makes a self-loop or a repeat.

    Every node keeps its in-degree and its out-degree, and an edge keeps its weight. igraph's rewiring would
    tie stored instances to its version, and scans a hub's neighbours at each try.

    >>> ring = Graph.from_edges(np.arange(9), (np.arange(9) + 1) % 9, directed=False)
    >>> set(rewired(ring, np.random.default_rng(0)).out_degrees.tolist())
    {2}
    """
    sources, targets = graph.edges()
    listed = np.ones(len(sources), dtype=bool) if graph.directed else sources < targets
    sources, targets = sources[listed], targets[listed]
    table = np.full(1 << (2 * len(sources)).bit_length(), EMPTY, dtype=np.int64)
    _swap_edges(sources, targets, graph.directed, TRIES_PER_EDGE * len(sources), table, rng)
    weights = None if graph.out_weights is None else graph.out_weights[listed]
    return Graph.from_edges(sources, targets, ids=graph.ids, directed=graph.directed, weights=weights)


def share_in_common(graph: Graph, other: Graph) -> float:
    """The share of ``graph``'s edges that ``other`` has too."""
    return float(graph.to_scipy().multiply(other.to_scipy()).nnz / max(graph.edge_count, 1))


@kernel
def _swap_edges(
    sources: Nodes, targets: Nodes, directed: bool, tries: int, table: Table, rng: Generator
) -> None:
    count = len(sources)
    for edge in range(count):
        _insert(table, _code(sources[edge], targets[edge], directed))
    for _ in range(tries):
        first, second = int(rng.random() * count), int(rng.random() * count)
        a, b, c, d = sources[first], targets[first], sources[second], targets[second]
        if not directed and rng.random() < 0.5:
            c, d = d, c
        one, other = _code(a, d, directed), _code(c, b, directed)
        if a == d or c == b or table[_slot(table, one)] == one or table[_slot(table, other)] == other:
            continue
        _remove(table, _code(a, b, directed))
        _remove(table, _code(c, d, directed))
        _insert(table, one)
        _insert(table, other)
        targets[first], sources[second], targets[second] = d, c, b


@kernel
def _code(source: int, target: int, directed: bool) -> int:
    if not directed and source > target:
        source, target = target, source
    return int(np.int64(source) << 32 | np.int64(target))


@kernel
def _home(table: Table, code: int) -> int:
    mixed = np.uint64(code) * np.uint64(0x9E3779B97F4A7C15)
    return int(np.int64(mixed >> np.uint64(31)) & (len(table) - 1))


@kernel
def _slot(table: Table, code: int) -> int:
    """Where ``code`` is, or would go."""
    slot = _home(table, code)
    while table[slot] != code and table[slot] != EMPTY:
        slot = (slot + 1) & (len(table) - 1)
    return slot


@kernel
def _insert(table: Table, code: int) -> None:
    table[_slot(table, code)] = code


@kernel
def _remove(table: Table, code: int) -> None:
    """Later entries move back into the gap, so that a search never stops short of them."""
    mask = len(table) - 1
    gap = _slot(table, code)
    slot = (gap + 1) & mask
    while table[slot] != EMPTY:
        if (slot - _home(table, table[slot])) & mask >= (slot - gap) & mask:
            table[gap] = table[slot]
            gap = slot
        slot = (slot + 1) & mask
    table[gap] = EMPTY

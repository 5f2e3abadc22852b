"""For every edge, how many out-neighbours its two ends share.

Each neighbourhood is packed into the non-empty 32-bit words of its bit set, so that neighbours with
nearby numbers are compared at once. One end's words are laid out in full and the other's are scanned.
"""

import numpy as np
from numpy.typing import NDArray

from ecdbench import Graph, Nodes, kernel, thread_count, thread_map
from ecdbench_plugins.algorithms.instructions import bit_count

Words = NDArray[np.uint32]

# Threads take turns over runs of this many nodes, which spreads the hubs among them.
STRIPE = 64
# Below this, starting a thread costs more than it saves.
EDGES_PER_THREAD = 40_000
# An edge is counted at its source, unless its target has this many more words and is the better to lay out.
SLACK = 16


def shared_neighbour_counts(graph: Graph, *, closed: bool) -> Nodes:
    """The counts in the order of ``graph.out_nodes``. ``closed`` puts each node in its own neighbourhood."""
    packed = _pack(graph.out_start, graph.out_nodes, closed)
    shared = np.empty(graph.edge_count, dtype=np.int32)
    shares = min(thread_count(), 1 + graph.edge_count // EDGES_PER_THREAD)
    thread_map(
        lambda share: _count(*graph.csr, *packed, graph.directed, share, shares, shared), range(shares)
    )
    if not graph.directed:
        _mirror(graph.out_start, graph.out_nodes, shared)
    return shared


@kernel
def _pack(out_start: Nodes, out_nodes: Nodes, closed: bool) -> tuple[Words, Words, Words]:
    """Where each node's words start, each word's place in the bit set, and its bits."""
    node_count = len(out_start) - 1
    word_start = np.zeros(node_count + 1, dtype=np.uint32)
    places = np.empty(len(out_nodes) + node_count, dtype=np.uint32)
    bits = np.empty(len(out_nodes) + node_count, dtype=np.uint32)
    last = -1
    for node in range(node_count):
        previous, word, own_missing = -1, 0, closed
        for edge in range(np.uint32(out_start[node]), np.uint32(out_start[node + 1])):
            place = out_nodes[edge] >> 5
            is_own = closed & (place == node >> 5)
            own_missing &= not is_own
            word = word * (place == previous) | 1 << (out_nodes[edge] & 31) | is_own << (node & 31)
            last += place != previous
            places[np.uint32(last)], bits[np.uint32(last)], previous = place, word, place
        if own_missing:
            last += 1
            places[last], bits[last] = node >> 5, 1 << (node & 31)
        word_start[node + 1] = last + 1
    return word_start, places, bits


@kernel
def _count(
    out_start: Nodes,
    out_nodes: Nodes,
    in_start: Nodes,
    in_nodes: Nodes,
    word_start: Words,
    places: Words,
    bits: Words,
    directed: bool,
    share: int,
    shares: int,
    shared: Nodes,
) -> None:
    """Fill in this share of ``shared``. An undirected edge gets its count at one end and 0 at the other."""
    node_count = len(out_start) - 1
    laid_out = np.zeros(node_count // 32 + 1, dtype=np.uint32)
    for first in range(share * STRIPE, node_count, shares * STRIPE):
        for node in range(first, min(first + STRIPE, node_count)):
            own = np.int64(word_start[node + 1]) - word_start[node]
            for word in range(word_start[node], word_start[node + 1]):
                laid_out[places[word]] = bits[word]
            for edge in range(np.uint32(out_start[node]), np.uint32(out_start[node + 1])):
                target = np.uint32(out_nodes[edge])
                start, end = word_start[target], word_start[target + np.uint32(1)]
                surplus = np.int64(end) - start - own
                if surplus <= SLACK and (directed or target < node or surplus < -SLACK):
                    shared[edge] = _overlap(laid_out, places, bits, start, end)
                elif not directed:
                    shared[edge] = 0
            for edge in range(in_start[node], in_start[node + 1] if directed and own > SLACK else 0):
                source = in_nodes[edge]
                start, end = word_start[source], word_start[source + 1]
                if own - (np.int64(end) - start) > SLACK:
                    forward = out_start[source]
                    while out_nodes[forward] != node:
                        forward += 1
                    shared[forward] = _overlap(laid_out, places, bits, start, end)
            for word in range(word_start[node], word_start[node + 1]):
                laid_out[places[word]] = 0


@kernel
def _overlap(laid_out: Words, places: Words, bits: Words, start: int, end: int) -> int:
    count = 0
    for word in range(start, end):
        count += bit_count(laid_out[places[word]] & bits[word])
    return count


@kernel
def _mirror(out_start: Nodes, out_nodes: Nodes, shared: Nodes) -> None:
    """Give both directions of each edge its count. Sorted rows meet their reverse edges in order."""
    reverse = out_start.copy()
    for node in range(len(out_start) - 1):
        for edge in range(np.uint32(reverse[node]), np.uint32(out_start[node + 1])):
            target = np.uint32(out_nodes[edge])
            back = np.uint32(reverse[target])
            reverse[target] += 1
            shared[edge] = shared[back] = shared[edge] + shared[back]

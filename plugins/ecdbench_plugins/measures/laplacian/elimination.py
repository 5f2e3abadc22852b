"""An approximate Cholesky factor of a grounded Laplacian, after Kyng and Sachdeva (2016).

Eliminating a node joins all its neighbours in a clique. Here a random tree with the same expected weights
stands in for the clique, so the graph never gains edges. Up to two neighbours, that is exact.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecdbench import Floats, Nodes, kernel

GOLDEN = 0.6180339887498949  # Its multiples spread evenly over [0, 1), which serves as the random draws.


class Factor(NamedTuple):
    """Node ``order[i]`` hands ``shares[start[i]:start[i + 1]]`` of its load to those ``heirs``."""

    order: Nodes
    start: NDArray[np.int64]
    heirs: Nodes
    shares: Floats
    inverse_pivots: Floats

    def solve(self, b: Floats, x: Floats) -> float:
        """Write the approximate solution to ``x``, and return bᵀx."""
        return _substitute(*self, b, x)


def factor_of(
    start: Nodes, neighbours: Nodes, weights: Floats | None, ground: Floats, *, complete: bool
) -> Factor:
    """Eliminate trees, then chains, and if ``complete`` all other nodes, those of low degree first."""
    trees, degrees = _peel_trees(start, neighbours)
    rest = np.flatnonzero((degrees >= 0) & (complete | (degrees <= 2)))
    # Neighbours in a row would pile up edges, and a wholly random order would miss the cache.
    rounds = degrees[rest] + np.random.default_rng(0).integers(8, size=len(rest)) / 8
    order = np.concatenate([trees, rest[np.argsort(rounds, kind="stable")]]).astype(np.int32)
    return Factor(order, *_eliminate(start, neighbours, weights, ground.copy(), order))


@kernel
def _peel_trees(start: Nodes, neighbours: Nodes) -> tuple[Nodes, Nodes]:
    """The nodes outside the 2-core, leaves first, and each node's degree within it (negative outside)."""
    degrees = start[1:] - start[:-1]
    peeled = np.empty(len(degrees), dtype=np.int32)
    count = 0
    for leaf in range(len(degrees)):
        node = leaf
        while 0 <= degrees[node] <= 1:
            degrees[node] = -1
            peeled[count] = node
            count += 1
            for neighbour in neighbours[start[node] : start[node + 1]]:
                if degrees[neighbour] > 0:
                    degrees[neighbour] -= 1
                    node = neighbour
                    break
    return peeled[:count], degrees


@kernel
def _eliminate(
    start: Nodes, neighbours: Nodes, edge_weights: Floats | None, ground: Floats, order: Nodes
) -> tuple[NDArray[np.int64], Nodes, Floats, Floats]:
    node_count, last = len(ground), len(order)
    turn = np.full(node_count, last, dtype=np.int32)
    for position in range(last):
        turn[order[position]] = position
    # A new edge waits in a linked list at the end that goes first. Used slots are linked from ``free``.
    first = np.full(node_count, -1, dtype=np.int32)
    links = np.empty((len(neighbours) // 2 + 1, 2), dtype=np.int32)  # The other end, and the next slot.
    link_weights = np.empty(len(links))
    free, fresh = -1, 0

    column_start = np.zeros(last + 1, dtype=np.int64)
    heirs, shares = np.empty(node_count, dtype=np.int32), np.empty(node_count)
    pivots, weight_to = np.zeros(node_count), np.zeros(node_count)
    around, running = np.empty(node_count, dtype=np.int32), np.empty(node_count)
    draw = 0.0
    for position in range(last):
        node, count = order[position], 0
        for edge in range(start[node], start[node + 1]):
            other = neighbours[edge]
            if turn[other] > position:
                around[count], weight_to[other] = other, 1.0 if edge_weights is None else edge_weights[edge]
                count += 1
        while first[node] >= 0:
            slot = first[node]
            other, first[node] = links[slot, 0], links[slot, 1]
            around[count] = other
            count += weight_to[other] == 0
            weight_to[other] += link_weights[slot]
            links[slot, 1], free = free, slot

        begin = column_start[position]
        end = column_start[position + 1] = begin + count
        if end > len(heirs):
            heirs, shares = np.concatenate((heirs, heirs)), np.concatenate((shares, shares))
        others, weights = heirs[begin:end], shares[begin:end]
        for index in range(count):
            others[index], weights[index] = around[index], weight_to[around[index]]
            weight_to[around[index]] = 0
        _sort_falling(weights, others)
        total = 0.0
        for index in range(count):
            total += weights[index]
            running[index] = total
        pivot = pivots[node] = total + ground[node]

        for index in range(count):
            one = others[index]
            weights[index] /= pivot
            ground[one] += weights[index] * ground[node]
            if index == 0:
                continue
            # Each neighbour is joined to one heavier one, drawn by weight.
            draw = (draw + GOLDEN) % 1.0
            other = others[np.searchsorted(running[: index - 1], draw * running[index - 1])]
            weight = weights[index] * running[index - 1]
            if turn[one] > turn[other]:
                one, other = other, one
            if turn[one] == last:
                pivots[one] += weight
                pivots[other] += weight
            elif weight > 0:  # Along a grounded chain, weights shrink to nothing.
                if free >= 0:
                    slot, free = free, links[free, 1]
                else:
                    slot, fresh = fresh, fresh + 1
                links[slot, 0], links[slot, 1], link_weights[slot] = other, first[one], weight
                first[one] = slot

    for node in range(node_count):
        if turn[node] == last:
            pivots[node] += ground[node]
            for edge in range(start[node], start[node + 1]):
                weight = 1.0 if edge_weights is None else edge_weights[edge]
                pivots[node] += weight * (turn[neighbours[edge]] == last)
        # The last node of a component without ground has no pivot, and is held at 0.
        pivots[node] = 1 / pivots[node] if pivots[node] > 0 else 0
    return column_start, heirs[: column_start[last]], shares[: column_start[last]], pivots


@kernel
def _sort_falling(keys: Floats, items: Nodes) -> None:
    """Shell's sort, in place: most lists are too short to be worth an allocation."""
    gap = 1
    while gap < len(keys) // 3:
        gap = 3 * gap + 1
    while gap:
        for index in range(gap, len(keys)):
            key, item, place = keys[index], items[index], index
            while place >= gap and keys[place - gap] < key:
                keys[place], items[place] = keys[place - gap], items[place - gap]
                place -= gap
            keys[place], items[place] = key, item
        gap //= 3


@kernel
def _substitute(
    order: Nodes,
    start: NDArray[np.int64],
    heirs: Nodes,
    shares: Floats,
    inverse_pivots: Floats,
    b: Floats,
    x: Floats,
) -> float:
    for node in range(len(x)):
        x[node] = b[node]
    for position in range(len(order)):
        load = x[np.uint32(order[position])]
        for entry in range(np.uint64(start[position]), np.uint64(start[position + 1])):
            x[np.uint32(heirs[entry])] += shares[entry] * load
    product = 0.0
    for node in range(len(x)):
        product += x[node] ** 2 * inverse_pivots[node]
        x[node] *= inverse_pivots[node]
    for position in range(len(order) - 1, -1, -1):
        total = 0.0
        for entry in range(np.uint64(start[position]), np.uint64(start[position + 1])):
            total += shares[entry] * x[np.uint32(heirs[entry])]
        x[np.uint32(order[position])] += total
    return product

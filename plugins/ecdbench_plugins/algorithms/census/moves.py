"""Merging and splitting whole blocks, which sampling one node at a time cannot do."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from ecdbench import Floats, Nodes
from ecdbench_plugins.algorithms.census.model import Model, Partition, Tally, surplus

Gain = Callable[[Partition, Nodes, Nodes, Floats], Floats]


def gain_apart(model: Model, background: float, first: Tally, second: Tally, between: Floats) -> Floats:
    """What two sets gain as blocks of their own. The ties between them may have a rate of their own too."""
    tied = surplus(between, background * model.expected(first.volume, second.volume)) - model.price
    apart = model.score(first, background) + model.score(second, background) + np.maximum(tied, 0)
    return apart - model.score(first.plus(second, between), background)


def gain_merged(partition: Partition, small: Nodes, large: Nodes, between: Floats) -> Floats:
    blocks = partition.blocks
    return -gain_apart(partition.model, partition.background, blocks[small], blocks[large], between)


def merged(partition: Partition, gain_of: Gain = gain_merged) -> Partition:
    """In rounds, each block goes into the larger one with which it gains most, unless that one moves too."""
    while True:
        pairs, volume = sparse.coo_array(partition.ties_between), partition.blocks.volume
        rank = np.argsort(np.argsort(volume, kind="stable"))
        wanted = (rank[pairs.row] < rank[pairs.col]) & (pairs.row > 0) & (pairs.col > 0)
        small, large, between = pairs.row[wanted], pairs.col[wanted], pairs.data[wanted].astype(float)
        likely = _likeliest(small, between / volume[large])
        small, large = small[likely], large[likely]
        gains = gain_of(partition, small, large, between[likely])
        if not (gains > 0).any():
            return partition
        target, stays = np.arange(len(volume), dtype=np.int32), set()
        best_first = np.argsort(-gains, kind="stable")[: np.count_nonzero(gains > 0)]
        for block, other in zip(small[best_first].tolist(), large[best_first].tolist(), strict=True):
            if target[block] == block and target[other] == other and block not in stays:
                target[block] = other
                stays.add(other)
        partition = Partition.of(partition.model, target[partition.labels])


def _likeliest(blocks: Nodes, density: Floats, most: int = 8) -> Any:
    """The positions of each block's densest few pairs, which bounds the work where blocks are many."""
    order = np.lexsort((-density, blocks))
    return order[np.arange(len(order)) - np.searchsorted(blocks[order], blocks[order]) < most]


def split(partition: Partition, labels: Nodes) -> Partition:
    """The parts into which ``labels`` cut the blocks become blocks, wherever that gains."""
    model, width = partition.model, int(labels.max()) + 1
    codes, parts = np.unique(partition.labels.astype(np.int64) * width + labels, return_inverse=True)
    pieces, wholes = model.tally(parts.astype(np.int32)), codes // width
    between = np.maximum(np.bincount(parts, partition.inside) - 2 * pieces.inner, 0)
    rests = partition.blocks[wholes].minus(pieces, between)
    gains = gain_apart(model, partition.background, pieces, rests, between)
    leaves = (gains > 0) & ((rests.size > 0) | (wholes == 0))
    if not leaves.any():
        return partition
    numbers = np.where(leaves, len(partition.blocks.size) + np.arange(len(codes)), wholes)
    return Partition.of(model, numbers[parts])

"""A priority queue over the items 0 to n − 1: the greatest key wins, and among equal keys the least item.

The items are the leaves of an 8-ary tree in which each cell holds the greatest key below it. Cell 1 is
the root and the children of cell c are 8c to 8c + 7. Unlike in a heap, no step depends on a comparison,
so no branch is mispredicted, which is what a heap's time goes into.
"""

import numpy as np

from ecdbench import Floats, kernel

ABSENT = -np.inf
ARITY, SHIFT = 8, 3


def empty(item_count: int) -> tuple[Floats, int]:
    """A tree without keys, and the cell of its item 0."""
    first_leaf = ARITY
    while first_leaf < item_count:
        first_leaf *= ARITY
    return np.full(first_leaf + item_count + ARITY, ABSENT), first_leaf


@kernel
def promote(tree: Floats, leaf: int, key: float) -> None:
    """Give ``leaf`` a key that is no less than the one it has."""
    while leaf:
        tree[np.uint64(leaf)] = max(tree[np.uint64(leaf)], key)
        leaf >>= SHIFT


@kernel
def assign(tree: Floats, leaf: int, key: float) -> None:
    """Give ``leaf`` any key. ``ABSENT`` removes it."""
    tree[leaf] = key
    while leaf > 1:
        leaf >>= SHIFT
        best = ABSENT
        for child in range(ARITY):
            best = max(best, tree[np.uint64(ARITY * leaf + child)])
        tree[np.uint64(leaf)] = best


@kernel
def erase(tree: Floats, leaf: int) -> None:
    """Blank the path from ``leaf`` to the root. Doing so for every leaf in use empties the tree."""
    while leaf:
        tree[np.uint64(leaf)] = ABSENT
        leaf >>= SHIFT


@kernel
def winner(tree: Floats, first_leaf: int) -> int:
    """The winning item of a tree that is not empty."""
    cell = 1
    while cell < first_leaf:
        chosen = 0
        for child in range(ARITY - 1, -1, -1):
            chosen = child if tree[np.uint64(ARITY * cell + child)] == tree[1] else chosen
        cell = ARITY * cell + chosen
    return cell - first_leaf

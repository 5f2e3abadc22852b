"""Disjoint sets as one number for each node."""

from collections.abc import Sequence

import numpy as np

from ecdbench.core.model.arrays import Nodes
from ecdbench.core.model.chamber import Chamber


def numbers_of(sets: Sequence[Chamber], node_count: int) -> Nodes:
    """For each node the number of its set, counted from 1, and 0 outside them all."""
    numbers = np.zeros(node_count, dtype=np.int32)
    for number, each in enumerate(sets, start=1):
        numbers[each.nodes] = number
    return numbers

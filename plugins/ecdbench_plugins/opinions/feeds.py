"""Whose opinions a filtering platform shows to each node."""

import numpy as np
from numpy.random import Generator

from ecdbench import Floats, Nodes


def draw_feeds(opinions: Floats, parts: Nodes, length: int, part_weight: float, rng: Generator) -> Nodes:
    """For each node, ``length`` part-mates and like-minded nodes, drawn by weight without replacement."""
    candidates = np.hstack([part_mates(parts, length, rng), nearest_by_rank(opinions, length)])
    # Those whose exponential clocks ring first are a weighted sample without replacement.
    clocks = rng.standard_exponential(candidates.shape)
    with np.errstate(divide="ignore"):
        clocks /= np.repeat([part_weight, 1 - part_weight], length)
    return np.take_along_axis(candidates, np.argsort(clocks, axis=1, kind="stable")[:, :length], axis=1)


def part_mates(parts: Nodes, count: int, rng: Generator) -> Nodes:
    """For each node, ``count`` random others of its part. Random nodes make up for a part too small."""
    members = np.argsort(parts, kind="stable").astype(np.int32)
    sizes = np.bincount(parts)
    size, first = sizes[parts[members]], (np.cumsum(sizes) - sizes)[parts[members]]
    # Floyd's sampling, for all nodes at once, of distinct steps around the part.
    steps = np.empty((count, len(parts)), dtype=np.int32)
    for drawn in range(count):
        longest = np.maximum(size - 1, count) - count + drawn + 1
        step = rng.integers(1, longest, endpoint=True)
        steps[drawn] = np.where((steps[:drawn] == step).any(axis=0), longest, step)
    reached = members[first + (np.arange(len(parts)) - first + steps) % size]
    too_far = steps >= size
    reached[too_far] = rng.integers(len(parts), size=too_far.sum())
    mates = np.empty((len(parts), count), dtype=np.int32)
    mates[members] = reached.T
    return mates


def nearest_by_rank(opinions: Floats, count: int) -> Nodes:
    """For each node, the ``count`` others next to it in the order of opinions; of two as near, the lower.

    >>> nearest_by_rank(np.array([0.1, 0.2, 0.3, 0.4, 0.5]), 3).tolist()
    [[1, 2, 3], [0, 2, 3], [0, 1, 3], [1, 2, 4], [1, 2, 3]]
    """
    order = np.argsort(opinions, kind="stable").astype(np.int32)
    ranks = np.arange(len(order))[:, None]
    window = np.clip(ranks - (count + 1) // 2, 0, max(len(order) - count - 1, 0)) + np.arange(count)
    nearest = np.empty(window.shape, dtype=np.int32)
    nearest[order] = order[(window + (window >= ranks)) % len(order)]
    return nearest

"""From blocks to groups. The model makes a block of each circle in a group, and of each slice of a slope."""

from typing import Any

import numpy as np

from ecdbench import Floats, Nodes
from ecdbench_plugins.algorithms.census.model import Partition, surplus
from ecdbench_plugins.algorithms.census.moves import merged

# Two blocks can join only with this share of the ties that their degrees alone would give them.
LEAST_RATE = 0.25
# They talk if the smaller sends the larger this share of its cut, and more than their sizes explain.
# A slice has neighbours on every side, so between slices the square of this share is enough.
LEAST_SHARE = 0.25
# Two blocks lean the same way if the cosine between their offsets from the mean is at least this.
LEAST_COSINE = 0.8
# On a slope, the ties between two blocks start this many standard deviations nearer to the other block.
LEAST_SHIFT = 0.2
SURE = 3.0  # standard errors


def joined(partition: Partition) -> Partition:
    """Two blocks are one group if they talk and answer alike, or if one shades into the other on one side."""
    return merged(partition, _closeness)


def _closeness(partition: Partition, small: Nodes, large: Nodes, between: Floats) -> Floats:
    """The share of its cut that the smaller block sends to the larger, or 0 where they are to stay apart."""
    model, first, second = partition.model, partition.blocks[small], partition.blocks[large]
    cut = np.maximum(first.volume - 2 * first.inner, 1e-9)
    tied = between > LEAST_RATE * model.expected(first.volume, second.volume)
    by_size = cut * second.volume / (model.total - first.volume)
    talk = tied & (between > LEAST_SHARE * cut) & (surplus(between, by_size) > SURE**2 / 2)
    apart = model.answer_score(first.answers), model.answer_score(second.answers)
    agree = model.answer_score(first.answers + second.answers) > sum(apart)
    sloping = tied & (between > LEAST_SHARE**2 * cut) & ~agree & (np.minimum(*apart) > SURE**2 / 2)
    sloping &= _cosines(partition, first.answers, second.answers) > LEAST_COSINE
    if sloping.any():
        sloping[sloping] = _shade(partition, small[sloping], large[sloping])
    return np.where(talk & agree | sloping, between / cut, 0)


def _cosines(partition: Partition, first: Floats, second: Floats) -> Floats:
    distances, shares = partition.model.answers.distances, partition.model.shares
    one, other = (each - each.sum(axis=1, keepdims=True) * shares for each in (first, second))
    pairs = (one, other), (one, one), (other, other)
    both, own, others = (-((left @ distances) * right).sum(axis=1) for left, right in pairs)
    return both / np.sqrt(np.maximum(own * others, 1e-12))  # type: ignore[no-any-return]


def _shade(partition: Partition, first: Nodes, second: Nodes) -> Any:
    """Whether the ties between two blocks come from the members whose opinions are nearest to the other's."""
    labels, radii = partition.labels, partition.model.answers.radii
    seen = np.isfinite(radii)
    weights, radii = partition.model.ties.volumes * seen, np.nan_to_num(radii)
    totals = np.maximum(np.bincount(labels, weights), 1e-9)
    means = np.bincount(labels, weights * radii) / totals
    offsets = (radii - means[labels]) * seen
    scores = offsets / np.sqrt(np.bincount(labels, weights * offsets**2) / totals + 1e-12)[labels]
    sums, ends = partition.ties_between(scores), partition.ties_between(seen)
    counts, sizes = (ends[first, second] + 1e-9, ends[second, first] + 1e-9), partition.blocks.size
    shift = np.sign(means[second] - means[first]) * (sums[first, second] - sums[second, first]) / sum(counts)
    independent = np.minimum(counts[0], sizes[first]) + np.minimum(counts[1], sizes[second])
    return shift > np.maximum(LEAST_SHIFT, SURE / np.sqrt(independent))

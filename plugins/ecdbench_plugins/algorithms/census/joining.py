"""From blocks to groups. The model makes a block of each circle in a group, and of each slice of a slope."""

from typing import Any

import numpy as np

from ecdbench import Floats, Nodes
from ecdbench_plugins.algorithms.census.model import Partition, surplus
from ecdbench_plugins.algorithms.census.moves import merged

# Two blocks can join only with this share of the ties that their degrees alone would give them.
LEAST_RATE = 0.25
# A circle sends this share of its cut to like blocks, at so many times its rate to unlike ones.
# It may have neighbours on every side, so the square of the share is enough for any one of them.
LEAST_SHARE, LEAST_PREFERENCE = 0.25, 1.5
# Answers within about so many standard deviations agree, even where there are enough to tell them apart.
MOST_DISTANCE = 1 / 3
# Two blocks lean the same way if the cosine between their offsets from the mean is at least this.
LEAST_COSINE = 0.9
# On a slope, the ties between two blocks start this many standard deviations nearer to the other block.
LEAST_SHIFT = 0.2
SURE = 3.0  # standard errors


def joined(partition: Partition) -> Partition:
    """Two blocks are one group if they talk and answer alike, or if one shades into the other on one side."""
    return merged(partition, _closeness)


def _closeness(partition: Partition, small: Nodes, large: Nodes, between: Floats) -> Floats:
    """The share of its cut that the smaller block sends to the larger, or 0 where they are to stay apart."""
    model, first, second = partition.model, partition.blocks[small], partition.blocks[large]
    share = between / partition.ties_between[:, 1:].sum(axis=1)[small].clip(1e-9)
    expected, points = model.expected(first.volume, second.volume), _points(partition)
    unlike = LEAST_PREFERENCE * _rates_to_unlike(partition, points)[small] * expected
    apart = model.answer_score(first.answers), model.answer_score(second.answers)
    marked = np.minimum(*apart) > SURE**2 / 2
    agree = model.answer_score(first.answers + second.answers) > sum(apart)
    agree |= marked & (np.linalg.norm(points[small] - points[large], axis=1) < MOST_DISTANCE)
    tied = (between > LEAST_RATE * expected) & (share > LEAST_SHARE**2)
    circles = tied & agree & (surplus(between, unlike) > SURE**2 / 2)
    circles &= np.bincount(small, share * circles)[small] > LEAST_SHARE
    sloping = tied & marked & ~circles
    sloping &= _cosines(partition, first.answers, second.answers) > LEAST_COSINE
    if sloping.any():
        sloping[sloping] = _shade(partition, small[sloping], large[sloping])
    return np.where(circles | sloping, share, 0)


def _points(partition: Partition) -> Floats:
    """Each block's answers as a point. The distance between two is their maximum mean discrepancy."""
    model, counts = partition.model, partition.blocks.answers + partition.model.shares
    sizes, axes = np.linalg.eigh(model.answers.likeness)
    return counts / counts.sum(axis=1, keepdims=True) @ (axes * np.sqrt(sizes.clip(0)))  # type: ignore[no-any-return]


def _rates_to_unlike(partition: Partition, points: Floats) -> Floats:
    """Each block's ties to the others over what degrees give, weighted by how unlike it they answer."""
    volumes, squares = partition.blocks.volume, (points**2).sum(axis=1)

    def weighted(ties: Any) -> Any:
        crossed = (points * (ties @ points[1:])).sum(axis=1)
        return np.maximum(squares * ties.sum(axis=1) + ties @ squares[1:] - 2 * crossed, 1e-9)

    by_degrees = weighted(volumes[None, 1:] / partition.model.total) * volumes.clip(1e-9)
    return weighted(partition.ties_between[:, 1:].astype(float)) / by_degrees  # type: ignore[no-any-return]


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
    sums, ends = partition.sums_between(scores), partition.sums_between(seen)
    counts, sizes = (ends[first, second] + 1e-9, ends[second, first] + 1e-9), partition.blocks.size
    shift = np.sign(means[second] - means[first]) * (sums[first, second] - sums[second, first]) / sum(counts)
    independent = np.minimum(counts[0], sizes[first]) + np.minimum(counts[1], sizes[second])
    return shift > np.maximum(LEAST_SHIFT, SURE / np.sqrt(independent))

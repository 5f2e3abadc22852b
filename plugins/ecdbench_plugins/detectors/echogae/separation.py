"""EchoGAE's cohesion–separation score, exact and without a matrix of distances."""

import numpy as np
from numpy.typing import NDArray

from ecdbench import Floats, Nodes, kernel

Counts = NDArray[np.int64]

# Distances below this are the rounding of the prefix sums.
NEGLIGIBLE = 1e-9


def separation_scores(opinions: Floats, labels: Nodes) -> Floats:
    """Each community's score. A node scores ½ where a and b are both 0, or there is no other community.

    >>> separation_scores(np.array([1.0, 0.5, -0.5, -0.5]), np.array([0, 0, 1, 1])).round(3).tolist()
    [0.792, 1.0]
    """
    sizes = np.bincount(labels)
    if len(sizes) == 1:
        return np.array([0.5])
    means = np.bincount(labels, opinions) / sizes
    # Communities are renumbered by rising mean, and each one's opinions are laid out in rising order.
    by_mean = np.argsort(means, kind="stable")
    ranks = np.argsort(by_mean)[labels]
    values = opinions[np.lexsort((opinions, ranks))]
    start = np.append(0, np.cumsum(sizes[by_mean]))
    sums = np.append(0, np.cumsum(values))
    within, between = np.zeros((2, len(labels)))
    order, above = np.argsort(opinions, kind="stable"), np.searchsorted(means[by_mean], opinions)
    _measure(
        opinions, order, ranks, above, means[by_mean], start, start.copy(), values, sums, within, between
    )
    larger = np.maximum(within, between)
    leaning = np.divide(between - within, larger, out=np.zeros(len(labels)), where=larger > NEGLIGIBLE)
    return np.bincount(labels, (1 + leaning) / 2) / sizes


@kernel
def _measure(
    opinions: Floats,
    order: Counts,
    ranks: Counts,
    above: Counts,
    means: Floats,
    start: Counts,
    cursors: Counts,
    values: Floats,
    sums: Floats,
    within: Floats,
    between: Floats,
) -> None:
    """Fill in a and b. Nodes come by rising opinion, so a community's cursor only ever moves on."""

    def total_distance(community: int, opinion: float) -> float:
        first, split, end = start[community], cursors[community], start[community + 1]
        while split < end and values[split] < opinion:
            split += 1
        cursors[community] = split
        return opinion * (2 * split - first - end) + sums[first] + sums[end] - 2 * sums[split]  # type: ignore[no-any-return]

    for node in order:
        opinion, own = opinions[node], ranks[node]
        within[node] = total_distance(own, opinion) / max(start[own + 1] - start[own] - 1, 1)
        least = np.inf
        # The mean distance to a community is at least the distance to its mean, so search outwards.
        for step in (1, -1):
            other = above[node] + min(step, 0)
            while 0 <= other < len(means) and abs(means[other] - opinion) < least - NEGLIGIBLE / 2:
                if other != own:
                    least = min(least, total_distance(other, opinion) / (start[other + 1] - start[other]))
                other += step
        between[node] = least

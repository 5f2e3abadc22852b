from dataclasses import dataclass

import numpy as np

from ecdbench import Floats, Group, Homogeneity, Nodes, kernel


@dataclass
class MeanAbsoluteDeviation(Homogeneity):
    """Mean absolute deviation of the members' opinions from their mean."""

    def value(self, group: Group) -> float:
        return float(np.abs(group.opinions - group.opinions.mean()).mean())

    def prefix_values(self, group: Group) -> Floats:
        offsets = group.opinions - group.opinions[0]
        means = np.cumsum(offsets) / np.arange(1, len(group) + 1)
        rising = np.argsort(offsets)
        ranks = np.empty(len(group), dtype=np.int32)
        ranks[rising] = np.arange(1, len(group) + 1)
        return _deviations(offsets, ranks, means, np.searchsorted(offsets[rising], means).astype(np.int32))


@kernel
def _deviations(values: Floats, ranks: Nodes, means: Floats, ranks_below_mean: Nodes) -> Floats:
    """Deviations below the mean equal those above it, and a Fenwick tree over the ranks sums the former."""
    size = len(values)
    counts, sums = np.zeros(size + 1), np.zeros(size + 1)
    deviations = np.empty(size)
    for position in range(size):
        cell = ranks[position]
        while cell <= size:
            counts[cell] += 1
            sums[cell] += values[position]
            cell += cell & -cell
        below = 0.0
        cell = ranks_below_mean[position]
        while cell > 0:
            below += counts[cell] * means[position] - sums[cell]
            cell -= cell & -cell
        deviations[position] = max(2 * below / (position + 1), 0.0)
    return deviations

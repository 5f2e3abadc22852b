"""The observed opinions in bins, which is all that the tests against chance see of them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ecdbench.core.model.arrays import Floats, Mask, Nodes

# Scales of three, five and nine points fall on the bins' centres.
BIN_COUNT = 17
UNOBSERVED = BIN_COUNT

Counts = NDArray[np.int64]


@dataclass(frozen=True)
class OpinionBins:
    """Equal bins centred from the least observed opinion to the greatest, and one more for the unobserved."""

    of_node: NDArray[np.uint8]
    counts: Counts

    @classmethod
    def of(cls, positions: Floats, known: Mask) -> "OpinionBins":
        of_node = np.full(len(known), UNOBSERVED, dtype=np.uint8)
        values = positions[known]
        if len(values):
            of_node[known] = np.rint((values - values.min()) / (np.ptp(values) or 1.0) * (BIN_COUNT - 1))
        return cls(of_node, np.bincount(of_node, minlength=BIN_COUNT + 1))

    def counts_of(self, nodes: Nodes) -> Counts:
        return np.bincount(self.of_node[nodes], minlength=BIN_COUNT + 1)

    def within_ranges(self, counts: Counts) -> Counts:
        """The sums of ``counts`` over each range of occupied bins. The range of all of them comes first."""
        sums = np.concatenate(([0], counts.cumsum()))
        return sums[self._ranges[1] + 1] - sums[self._ranges[0]]  # type: ignore[no-any-return]

    def range_held_by(self, members: Counts) -> Mask | None:
        """The bins of the range that best matches ``members``, if each of the two holds most of the other."""
        shared, offered = self.within_ranges(members), self.within_ranges(self.counts)
        overlaps = np.where(2 * shared > np.maximum(offered, shared[0]), shared / (offered + shared[0]), 0)
        if not overlaps[1:].any():
            return None
        low, high = self._ranges[:, 1 + overlaps[1:].argmax()]
        return np.isin(np.arange(BIN_COUNT + 1), range(low, high + 1))

    @cached_property
    def _ranges(self) -> NDArray[np.intp]:
        occupied = np.flatnonzero(self.counts[:UNOBSERVED])
        return np.roll(occupied[np.array(np.triu_indices(len(occupied)))], 1 - len(occupied), axis=1)

"""The lines along which opinions are tested: one for a number, and several for topics or categories.

They depend only on which opinions were observed, never on who holds them, so both forms of chance leave them
as they are. A set may take any one, and pays for the choice.
"""

import warnings

import numpy as np

from ecdbench.core.model.arrays import Floats, Nodes
from ecdbench.core.model.network import Network
from ecdbench.core.model.spaces import Categories, Topics
from ecdbench.core.referee.chance.bins import OpinionBins

CLUSTERS_PER_DIMENSION, MOST_DIMENSIONS, SAMPLE = 8, 8, 4096
# Two directions with a greater cosine are one axis.
SAME_AXIS = 0.97
MOST_KEPT = 80


class Axes:
    """The opinions of ``nodes``, which are numbered anew from 0."""

    def __init__(self, network: Network, nodes: Nodes) -> None:
        self.known = np.ones(len(nodes), dtype=bool) if network.observed is None else network.observed[nodes]
        self._bins: dict[int, OpinionBins] = {}
        self._codes: Nodes | None = None
        space = network.space
        if isinstance(space, Categories):
            self._codes = space.codes[nodes]
            self._totals = np.bincount(self._codes[self.known], minlength=len(space.names))
            held = np.count_nonzero(self._totals)
            self.count = held if held > 2 else 1  # One of two categories mirrors the other.
        else:
            self._points = (
                space.offsets(nodes) if isinstance(space, Topics) else network.opinions[nodes, None]
            )
            self._directions = _directions(self._points[self.known])
            self.count = len(self._directions)

    def nearest(self, members: Nodes) -> OpinionBins:
        """The bins of the axis on which ``members`` stand furthest from everyone."""
        members = members[self.known[members]]
        if self._codes is not None:
            expected = len(members) * self._totals / max(self._totals.sum(), 1)
            excess = np.bincount(self._codes[members], minlength=len(expected)) - expected
            axis = int((excess / np.sqrt(expected + 1)).argmax())
        else:
            axis = int(np.abs(self._directions @ self._points[members].sum(axis=0)).argmax())
        if axis not in self._bins:
            if len(self._bins) == MOST_KEPT:
                self._bins.clear()
            along = (
                self._points @ self._directions[axis] if self._codes is None else 1.0 * (self._codes == axis)
            )
            self._bins[axis] = OpinionBins.of(along, self.known)
        return self._bins[axis]


def _directions(points: Floats) -> Floats:
    """The principal axes, and the lines from the mean to the centres of clusters of opinions."""
    if points.shape[1] == 1 or not points.any():
        return np.eye(1, points.shape[1])
    from scipy.cluster.vq import kmeans2

    variances, axes = np.linalg.eigh(scatter := points.T @ points)
    principal = axes.T[variances > 1e-12 * variances[-1]][::-1][:MOST_DIMENSIONS]
    # Sorted by their values, in an order that turning the axes keeps, so that their holders play no part.
    lengths = np.einsum("ij,ij->i", points + points @ scatter / variances[-1], points).astype(np.float32)
    order = np.lexsort((points @ np.sqrt(np.arange(2, 2 + points.shape[1])), lengths))
    sample, count = points[order[:: len(order) // SAMPLE + 1]], CLUSTERS_PER_DIMENSION * len(principal)
    centres = sample[np.sort(np.unique(sample, axis=0, return_index=True)[1])]
    if len(centres) > count:
        with warnings.catch_warnings(action="ignore"):  # A cluster that falls empty keeps its centre.
            centres, _ = kmeans2(sample, count, minit="++", rng=np.random.default_rng(0))
    directions = list(principal)
    for centre in centres[np.linalg.norm(centres, axis=1) > 1e-9]:
        if np.abs(directions @ (unit := centre / np.linalg.norm(centre))).max() < SAME_AXIS:
            directions.append(unit)
    return np.array(directions)

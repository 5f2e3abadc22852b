"""Observed opinions of any kind as a few distinct answers, which is all that the model sees of them."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

from ecdbench import Categories, Floats, Network, Nodes, Ties, Topics

# Numbers fall into this many clusters for each dimension that they span, up to four dimensions.
CLUSTERS, MOST_CATEGORIES, SAMPLE = 12, 255, 4096


@dataclass(frozen=True)
class Answers:
    """Each node's answer, of which the last means unobserved, and the squared distances between answers.

    ``radii`` are the nodes' exact distances from the mean opinion: NaN if unobserved, or for a category.
    """

    of_node: Nodes
    distances: Floats
    radii: Floats

    @property
    def shares(self) -> Floats:
        """Each observed answer's share among everyone."""
        counts = np.bincount(self.of_node, minlength=len(self.distances) + 1)[:-1]
        return counts / max(counts.sum(), 1)

    @property
    def likeness(self) -> Floats:
        """For two answers a number from 0 to 1: a bell of their distance, as wide as everyone's spread."""
        return np.exp(-self.distances / (self.shares @ self.distances @ self.shares))

    def along(self, ties: Ties, table: Floats, unobserved: float) -> Any:
        """For each position of ``ties``, the entry of ``table`` for the answers at its two ends."""
        padded = np.pad(table, (0, 1), constant_values=unobserved).astype(np.float32)
        codes = self.of_node.astype(np.uint16)
        pairs = np.repeat(codes * len(padded), np.diff(ties.start))
        pairs += codes[ties.others]
        return padded.ravel()[pairs]

    @classmethod
    def of(cls, network: Network, nodes: Nodes, rng: Generator) -> "Answers":
        """Only distances decide, so turning the axes or renaming the categories changes nothing."""
        space = network.space
        known = np.ones(len(nodes), dtype=bool) if network.observed is None else network.observed[nodes]
        radii = np.full(len(nodes), np.nan)
        codes: Any
        if not known.any():
            return cls(np.zeros(len(nodes), dtype=np.int32), np.empty((0, 0)), radii)
        if isinstance(space, Categories):
            codes, distances = _categories(space.codes[nodes[known]])
        else:
            points = space.offsets(nodes) if isinstance(space, Topics) else network.opinions[nodes, None]
            codes, distances = _clusters(points[known], rng)
            radii[known] = np.linalg.norm(points[known] - points[known].mean(axis=0), axis=1)
        of_node = np.full(len(nodes), len(distances), dtype=np.int32)
        of_node[known] = codes
        return cls(of_node, distances, radii)


def _categories(codes: Nodes) -> tuple[Any, Floats]:
    """The rarest of very many categories count as unobserved."""
    _, first, places, counts = np.unique(codes, return_index=True, return_inverse=True, return_counts=True)
    ranks = np.argsort(np.lexsort((first, -counts)))
    count = min(len(ranks), MOST_CATEGORIES)
    return np.minimum(ranks[places], count), 4 - 4 * np.eye(count)


def _clusters(points: Floats, rng: Generator) -> tuple[Any, Floats]:
    from scipy.cluster.vq import kmeans2, vq
    from scipy.spatial.distance import cdist

    sample = points[rng.permutation(len(points))[:SAMPLE]]
    spanned = np.linalg.matrix_rank(sample - sample.mean(axis=0), rtol=1e-6)
    count = CLUSTERS * int(np.clip(spanned, 1, 4))
    centres = np.unique(sample, axis=0)
    if len(centres) > count:
        with warnings.catch_warnings(action="ignore"):  # A cluster that falls empty is dropped below.
            centres, _ = kmeans2(sample, count, iter=3, minit="++", rng=rng)
    codes = vq(points, centres, check_finite=False)[0]
    used = np.bincount(codes, minlength=len(centres)) > 0
    return (used.cumsum() - 1)[codes], cdist(centres[used], centres[used], "sqeuclidean")

"""Which edges a picture draws, and which place its nodes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ecdbench.core.model.arrays import Floats

MOST_EDGES = 4000
MOST_PULLING = 40_000
# Of weighted edges, each node keeps so many of its heaviest. All of a complete graph would be a blot.
HEAVIEST = 6

Pairs = NDArray[np.intp]


@dataclass(frozen=True)
class Thinned:
    """Of ``total`` edges, those that are ``drawn``, and those that place the nodes with their ``pulls``."""

    drawn: Pairs
    pulling: Pairs
    pulls: Floats
    total: int


def thinned(edges: Pairs, weights: Floats | None) -> Thinned:
    """Every node that has an edge keeps one. Without weights the others are a uniform sample."""
    lots = np.random.default_rng(0).permutation(len(edges))
    ranks = _ranks(edges, lots, np.ones(len(edges)) if weights is None else weights)
    if weights is None:
        order, pulls, shown = np.lexsort((lots, ranks > 0)), np.ones(len(edges)), len(edges)
    else:
        # Ranks, since weights may span orders of magnitude, or differ by a few per cent.
        order, pulls = np.lexsort((lots, ranks)), (1 + ranks / HEAVIEST) ** -2
        shown = int((ranks < HEAVIEST).sum())
    drawn, pulling = order[: min(shown, MOST_EDGES)], order[:MOST_PULLING]
    return Thinned(edges[drawn], edges[pulling], pulls[pulling], len(edges))


def _ranks(edges: Pairs, lots: NDArray[np.intp], weights: Floats) -> NDArray[np.intp]:
    """For each edge the better of its ranks at its two ends, where 0 is the heaviest. Lots break ties."""
    ends = edges.ravel()
    order = np.lexsort((lots.repeat(2), -weights.repeat(2), ends))
    ranks = np.empty(len(ends), dtype=np.intp)
    ranks[order] = np.arange(len(ends)) - np.searchsorted(ends[order], ends[order])
    return ranks.reshape(-1, 2).min(axis=1)  # type: ignore[no-any-return]

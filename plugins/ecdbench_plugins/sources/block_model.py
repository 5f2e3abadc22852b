"""Solving a directed block model for a modularity, and sampling it in time linear in the edges."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ecdbench import Floats, Graph

Counts = NDArray[np.int64]

BISECTIONS = 50
BATCH = 2**20


def block_sizes(node_count: int, shares: Floats) -> Counts:
    """Whole sizes, at least 1, in about these proportions, that sum to ``node_count``."""
    ends = np.rint(np.cumsum(shares) / shares.sum() * (node_count - len(shares)))
    return np.asarray(np.diff(ends, prepend=0) + 1, dtype=np.int64)


@dataclass(frozen=True)
class BlockModel:
    """Blocks of consecutive nodes. One number is left to choose: the share of edges that stay in a block."""

    sizes: Counts
    mean_degree: float

    def highest_modularity(self) -> float:
        return self._modularity(self._share_limits()[1])

    def sample(self, modularity: float, rng: Generator) -> Graph:
        """A graph in which each pair is joined independently, with this modularity in expectation."""
        inner_chance, outer_chance = self._chances(self._inner_share(modularity))
        size = np.repeat(self.sizes, self.sizes)
        first = np.repeat(np.cumsum(self.sizes) - self.sizes, self.sizes)
        sources, targets = [], []
        for nodes, choices in _successes(size - 1, inner_chance, rng):
            others = first[nodes] + choices
            sources.append(nodes)
            targets.append((others + (others >= nodes)).astype(np.int32))
        for nodes, choices in _successes(len(size) - size, outer_chance, rng):
            sources.append(nodes)
            targets.append((choices + size[nodes] * (choices >= first[nodes])).astype(np.int32))
        return Graph.from_edges(np.concatenate(sources), np.concatenate(targets), node_count=len(size))

    def _inner_share(self, modularity: float) -> float:
        low, high = self._share_limits()
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            low, high = (middle, high) if self._modularity(middle) < modularity else (low, middle)
        return high

    def _modularity(self, inner_share: float) -> float:
        """The inner share less Σ (a block's share of the edges)², as in- and out-degrees match on average."""
        inner_chance, outer_chance = self._chances(inner_share)
        inner_pairs, outer_pairs = self._pairs()
        volumes = inner_chance * inner_pairs + outer_chance * outer_pairs
        return float(inner_share - np.square(volumes / volumes.sum()).sum())

    def _chances(self, inner_share: float) -> tuple[float, float]:
        inner_most, outer_most = self._capacities()
        return min(inner_share / inner_most, 1), min((1 - inner_share) / outer_most, 1)

    def _share_limits(self) -> tuple[float, float]:
        inner_most, outer_most = self._capacities()
        return max(1 - outer_most, 0), min(inner_most, 1)

    def _capacities(self) -> tuple[float, float]:
        """The pairs within and between blocks, as multiples of the edge count."""
        inner_pairs, outer_pairs = self._pairs()
        edge_count = self.mean_degree * int(self.sizes.sum())
        return int(inner_pairs.sum()) / edge_count, int(outer_pairs.sum()) / edge_count

    def _pairs(self) -> tuple[Counts, Counts]:
        return self.sizes * (self.sizes - 1), self.sizes * (self.sizes.sum() - self.sizes)


def _successes(trials: Counts, chance: float, rng: Generator) -> Iterator[tuple[NDArray[np.int32], Counts]]:
    """In batches, the node and the number of each success, where node u has ``trials[u]`` coin flips.

    The gaps between successes are geometric, so failures cost nothing.
    """
    ends = np.cumsum(trials)
    total, last = int(ends[-1]), -1.0
    while last < total:
        count = min(BATCH, int(1.1 * chance * (total - last)) + 16)
        with np.errstate(divide="ignore"):
            gaps = np.floor(rng.standard_exponential(count) / np.abs(np.log1p(-chance))) + 1
        # As floats, which cannot overflow where the chance is tiny.
        positions = last + np.cumsum(gaps)
        last = positions[-1]
        hits = positions[positions < total].astype(np.int64)
        nodes = np.searchsorted(ends, hits, side="right").astype(np.int32)
        yield nodes, hits - ends[nodes] + trials[nodes]

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ecdbench import Dataset, Floats, Graph, InputError, Nodes, Source, parameter

Edges = NDArray[np.int64]  # Two rows: sources and targets.

DECOY_KINDS = 3
# With a wider background, one side of it with its hubs is a valid set that rivals the chambers.
BACKGROUND_SD = 0.25
DEGREE_EXPONENT = 2.5
# With fewer out-edges, a background node would lower the isolation of any chamber that points to it.
LEAST_DEGREE = 3
GROUP_SD = 0.15
DISSENT_SHARE, DIVIDED_OPINION = 0.2, 0.9
LEAST_LEAK, LEAK_FACTOR = 3.0, 4.0


@dataclass(kw_only=True)
class Planted(Source):
    """Known chambers and decoys in a directed background with heavy-tailed degrees.

    Chambers alternate between the two sides, and each has the given ``isolation`` and ``gap``. A set of
    decoys is three groups that each miss one condition: one is divided, one moderate and one leaky. Every
    group has the background's mean out-degree, and node numbers are shuffled. The leaky decoy and the divided
    one's majority meet the thresholds, so reporting them is neither right nor wrong.

    In the background every node has 3 out-edges, and the other ends are drawn in proportion to rank^(−2/3), a
    power law of exponent 2.5. Its opinions are normal with sd 0.25. A group is a directed ring with random
    chords. Its cut edges go to uniformly drawn background nodes, as many come back, and no edge joins two
    groups.

    A chamber's opinions are evenly spaced around ±``gap`` with sd 0.15, or closer if ±1 is in the way. The
    divided decoy has four fifths near 0.9 on one side and the rest near 0.9 on the other. The leaky one has 4
    times a chamber's isolation, and at least 3.

    >>> dataset = Planted(chambers=3, size=30).load(np.random.default_rng(0))
    >>> [round(float(dataset.opinions[chamber].mean()), 2) for chamber in dataset.truth]
    [0.6, -0.6, 0.6]
    """

    nodes: int = parameter(2_000, "number of nodes", at_least=20, at_most=5e7)
    mean_degree: float = parameter(10.0, "mean out-degree", at_least=LEAST_DEGREE + 1)
    chambers: int = parameter(2, "number of chambers", at_least=1)
    size: int | None = parameter(None, "members of each chamber and decoy; null is ⌈√nodes⌉", at_least=5)
    isolation: float = parameter(
        0.5, "a chamber's outgoing edges over its internal ones", at_least=0, at_most=10
    )
    gap: float = parameter(
        0.6, "distance of a chamber's mean opinion from the global mean", at_least=0, at_most=1
    )
    decoys: int = parameter(1, "sets of three decoys", at_least=0)

    def __post_init__(self) -> None:
        super().__post_init__()
        group_count = self.chambers + DECOY_KINDS * self.decoys
        if 2 * group_count * self._size() > self.nodes:
            raise InputError(
                f"{group_count} chambers and decoys of {self._size():,} members take more than half of "
                f"{self.nodes:,} nodes; raise source.nodes, or lower source.size or source.decoys"
            )
        if 4 * self.mean_degree > self.nodes or self.mean_degree * self.nodes >= 2**31:
            raise InputError(
                f"source.mean_degree ({self.mean_degree:g}) is too high for {self.nodes:,} nodes"
            )

    def load(self, rng: Generator) -> Dataset:
        return self.plant(rng)[0]

    def plant(self, rng: Generator) -> tuple[Dataset, list[Nodes]]:
        """The dataset, and its decoys."""
        size, groups = self._size(), self._groups()
        background_count = self.nodes - size * len(groups)
        firsts = range(background_count, self.nodes, size)
        reach = _heavy_tailed_shares(background_count)
        edges = [self._background_edges(reach, rng)]
        for first, (_, isolation) in zip(firsts, groups, strict=True):
            edges.append(self._group_edges(first, isolation, reach, rng))
        planted = np.concatenate([rng.permutation(opinions) for opinions, _ in groups])
        background = rng.normal(0, BACKGROUND_SD, background_count)
        background -= (background.sum() + planted.sum()) / background_count  # A global mean of 0.

        number_of = rng.permutation(self.nodes).astype(np.int32)
        opinions = np.empty(self.nodes)
        opinions[number_of] = np.clip(np.append(background, planted), -1, 1)
        sources, targets = number_of[np.hstack(edges)]
        graph = Graph.from_edges(sources, targets, node_count=self.nodes)
        members = [np.sort(number_of[first : first + size]) for first in firsts]
        chambers, decoys = members[: self.chambers], members[self.chambers :]
        unscored = (*decoys[0::DECOY_KINDS], *decoys[2::DECOY_KINDS])  # The divided and the leaky ones.
        moderate = tuple(decoys[1::DECOY_KINDS])
        return Dataset(graph, opinions, tuple(chambers), unscored=unscored, like_minded=moderate), decoys

    def _size(self) -> int:
        return self.size or math.ceil(math.sqrt(self.nodes))

    def _groups(self) -> list[tuple[Floats, float]]:
        """The opinions and the isolation of each chamber, then of each decoy."""
        size = self._size()
        offsets = np.linspace(-1, 1, size)
        extreme = self.gap + offsets * min(GROUP_SD * math.sqrt(3), 1 - self.gap)
        moderate = offsets * GROUP_SD * math.sqrt(3)
        divided = np.where(np.arange(size) < DISSENT_SHARE * size, -1, 1) * (
            DIVIDED_OPINION + offsets * (1 - DIVIDED_OPINION)
        )
        groups = [((-1) ** index * extreme, self.isolation) for index in range(self.chambers)]
        for index in range(self.decoys):
            side = (-1) ** index
            leak = max(LEAST_LEAK, LEAK_FACTOR * self.isolation)
            groups += [(side * divided, self.isolation), (moderate, self.isolation), (-side * extreme, leak)]
        return groups

    def _background_edges(self, reach: Floats, rng: Generator) -> Edges:
        """A few out-edges for every node, and the rest drawn by ``reach`` at both ends (Chung–Lu)."""
        count = len(reach)
        degrees = rng.multinomial(round((self.mean_degree - LEAST_DEGREE) * count), reach) + LEAST_DEGREE
        targets = np.repeat(np.arange(count), rng.multinomial(degrees.sum(), reach))
        return np.stack([np.repeat(np.arange(count), degrees), rng.permutation(targets)])

    def _group_edges(self, first: int, isolation: float, reach: Floats, rng: Generator) -> Edges:
        """A ring with random chords, its edges to the background, and as many from there."""
        size, background_count = self._size(), len(reach)
        internal = min(max(round(size * self.mean_degree / (1 + isolation)), size), size * (size - 1))
        cut = min(round(isolation * internal), size * background_count)
        # A pair is numbered size · (steps along the ring − 1) + member, so the ring is the first pairs.
        chords = size + rng.choice(size * (size - 2), internal - size, replace=False)
        steps, members = np.divmod(np.append(np.arange(size), chords), size)
        outside, leaving = np.divmod(rng.choice(size * background_count, cut, replace=False), size)
        return np.hstack(
            [
                [first + members, first + (members + steps + 1) % size],
                [first + leaving, outside],
                [rng.choice(background_count, cut, p=reach), first + rng.integers(size, size=cut)],
            ]
        )


def _heavy_tailed_shares(count: int) -> Floats:
    weights: Floats = np.arange(1.0, count + 1) ** (-1 / (DEGREE_EXPONENT - 1))
    return weights / float(weights.sum())

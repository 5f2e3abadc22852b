from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ecdbench import Categories, Floats, Network, Nodes, Task, kernel, parameter
from ecdbench_plugins.algorithms.bins import binned
from ecdbench_plugins.algorithms.whole_graph import WholeGraphDetector, communities_of

Counts = NDArray[np.int64]

# A move must gain more than rounding could, or two moves might undo each other for ever.
LEAST_GAIN = 1e-9
# Every node has a count for each label, so rarer categories count as unknown.
MOST_LABELS = 100


@dataclass(kw_only=True)
class Eva(WholeGraphDetector):
    """Louvain communities that are also pure in opinion, and of those the pure and closed ones.

    A move gains α·Δpurity + (1 − α)·Δmodularity, the latter in units of edges. A community's purity is the
    share of its commonest label, and a label is a category or a bin of opinion. The method is by Citraro and
    Rossetti 2019, and its use for echo chambers by Morini, Pollacci and Rossetti 2021.

    Nodes of the undirected graph are visited in one random order until none moves, and the communities become
    the nodes of the next level. A level is kept while it raises α·(mean purity) + (1 − α)·(normalised
    modularity). A boundary between bins belongs to the lower one, and finer bins split a chamber that lies
    across one. Of categories, the 100 commonest are labels.

    >>> import ecdbench
    >>> edges, opinions = [(0, 1), (1, 2), (2, 3)], [1, 0.9, -0.9, -1]
    >>> ecdbench.detect(edges, opinions, method="eva", min_size=2).chambers[0].size
    2
    """

    exhaustive: ClassVar[bool] = True
    understands = frozenset({"weights", "categories"})

    alpha: float = parameter(0.5, "α, the weight of purity against modularity", at_least=0, at_most=1)
    bins: int = parameter(3, "labels, as equal bins of [−1, 1]", at_least=2, at_most=MOST_LABELS)
    min_purity: float = parameter(0.7, "least purity of a proposed community", at_least=0, at_most=1)
    max_conductance: float = parameter(
        0.5, "most that a proposed community's cut may be of its volume", at_least=0, at_most=1
    )

    def propose(self, network: Network, task: Task, rng: Generator) -> list[Nodes]:
        nodes = np.arange(network.graph.node_count, dtype=np.int32)
        weights = network.graph.undirected(opposite="max").to_scipy()
        # The mean weight is the unit, so that α means the same whatever the weights count.
        weighted = network.graph.weighted and weights.nnz
        weights = weights / weights.data.mean() if weighted else weights.astype(np.int32)
        level = Level(nodes, weights, self._tallies(network)).merged(self.alpha, rng)
        while True:
            above = level.merged(self.alpha, rng)
            if above.score(self.alpha) <= level.score(self.alpha) + LEAST_GAIN:
                break
            level = above
        kept = (level.purities() >= self.min_purity) & (level.conductances() <= self.max_conductance)
        return communities_of(level.communities, nodes[kept[level.communities]])

    def _tallies(self, network: Network) -> Nodes:
        """A row for each node, with 1 under its label."""
        space = network.space
        if not isinstance(space, Categories):
            return np.eye(self.bins, dtype=np.int32)[binned(network.opinions, self.bins)]
        commonest = np.argsort(-space.counts(slice(None)), kind="stable")[:MOST_LABELS]
        return np.equal.outer(space.codes, commonest).astype(np.int32)


@dataclass(frozen=True)
class Level:
    """Each node's community, the sparse matrix of edges between communities, and their counts of labels."""

    communities: Nodes
    weights: Any
    tallies: Nodes

    def volumes(self) -> Floats:
        return np.asarray(self.weights.sum(axis=1), dtype=np.float64)

    def purities(self) -> Floats:
        return np.asarray(np.maximum(self.tallies.max(axis=1), 1) / np.maximum(self.tallies.sum(axis=1), 1))

    def conductances(self) -> Floats:
        return np.asarray((self.volumes() - self.weights.diagonal()) / np.maximum(self.volumes(), LEAST_GAIN))

    def score(self, alpha: float) -> float:
        volume = max(self.volumes().sum(), 1)
        modularity = self.weights.diagonal().sum() / volume - np.square(self.volumes() / volume).sum()
        return float(alpha * self.purities().mean() + (1 - alpha) * modularity)

    def merged(self, alpha: float, rng: Generator) -> "Level":
        """The level above, where these communities have moved as nodes."""
        from scipy import sparse

        count, weights = len(self.tallies), self.weights
        adjacency = (weights.indptr.astype(np.int32), weights.indices.astype(np.int32), weights.data)
        joined = _move_nodes(*adjacency, self.volumes(), self.tallies, alpha, rng.permutation(count))
        joined = np.unique(joined, return_inverse=True)[1].astype(np.int32)
        members = sparse.csr_array((np.ones(count, np.int32), (joined, np.arange(count, dtype=np.int32))))
        return Level(joined[self.communities], members @ weights @ members.T, members @ self.tallies)


@kernel
def _move_nodes(
    start: Nodes,
    neighbours: Nodes,
    weights: Any,
    degrees: Floats,
    tallies: Nodes,
    alpha: float,
    order: Counts,
) -> Nodes:
    """Move each node to the neighbouring community that gains most, until a whole pass moves none.

    Ties go to its own community, then to the lowest number.
    """
    communities, sums = np.arange(len(order), dtype=np.int32), tallies.copy()
    volumes, volume = degrees.copy(), max(degrees.sum(), 1)
    links, touched = np.zeros(len(order), dtype=weights.dtype), np.zeros(len(order) + 1, dtype=np.int32)
    has_moved = True
    while has_moved:
        has_moved = False
        for node in order:
            own, touched_count = communities[node], 1
            touched[0] = own
            for edge in range(np.uint32(start[node]), np.uint32(start[node + 1])):
                if neighbours[edge] != node:
                    other = touched[touched_count] = communities[np.uint32(neighbours[edge])]
                    touched_count += links[other] == 0 and other != own
                    links[other] += weights[edge]
            volumes[own] -= degrees[node]
            for label in range(tallies.shape[1]):
                sums[own, label] -= tallies[node, label]
            best, best_gain = own, -np.inf
            for other in touched[:touched_count]:
                modularity = links[other] - degrees[node] * volumes[other] / volume
                gain = alpha * _purity_change(sums, other, tallies, node) + (1 - alpha) * modularity
                wins_tie = best != own and other < best and gain >= best_gain - LEAST_GAIN
                if wins_tie or gain > best_gain + LEAST_GAIN:
                    best, best_gain = other, gain
                links[other] = 0
            communities[node] = best
            volumes[best] += degrees[node]
            for label in range(tallies.shape[1]):
                sums[best, label] += tallies[node, label]
            has_moved |= best != own
    return communities


@kernel
def _purity_change(sums: Nodes, community: int, tallies: Nodes, node: int) -> float:
    """Of ``community``, were ``node`` to join it. One without any label counts as pure."""
    size = commonest = joined_size = joined_commonest = 0
    for label in range(tallies.shape[1]):
        count = sums[community, label]
        size, commonest = size + count, max(commonest, count)
        count += tallies[node, label]
        joined_size, joined_commonest = joined_size + count, max(joined_commonest, count)
    return max(joined_commonest, 1) / max(joined_size, 1) - max(commonest, 1) / max(size, 1)

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ecdbench import Dataset, Floats, Graph, InputError, Nodes, Source, parameter
from ecdbench_plugins.sources.block_model import block_sizes
from ecdbench_plugins.sources.planting import largest_pieces

DEGREE_EXPONENT = 2.5
LEAST_MEMBERS = 10


def node_count(default: int) -> int:
    return parameter(default, "number of nodes", at_least=2 * LEAST_MEMBERS, at_most=5e7)


def group_count(default: int) -> int:
    return parameter(default, "number of groups", at_least=2)


def size_ratio(default: float) -> float:
    return parameter(default, "size of the largest group over that of the smallest", at_least=1)


def mixing_share(default: float) -> float:
    return parameter(default, "share of the edges that are drawn to another group", at_least=0, at_most=1)


@dataclass(kw_only=True)
class Filled(Source):
    """A network in which everyone belongs to one of a few groups, whose sizes fall geometrically."""

    nodes: int = node_count(1_000)
    groups: int = group_count(2)
    imbalance: float = size_ratio(1.0)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.groups * LEAST_MEMBERS > self.nodes or self._sizes().min() < LEAST_MEMBERS:
            raise InputError(
                f"the smallest of {self.groups} groups would have fewer than {LEAST_MEMBERS} members; "
                "raise source.nodes, or lower source.groups or source.imbalance"
            )

    def membership(self, rng: Generator) -> Nodes:
        """Each node's group. The order is random, so that a node's number says nothing."""
        return rng.permutation(np.repeat(np.arange(self.groups, dtype=np.int32), self._sizes()))

    def truth(self, graph: Graph, group_of: Nodes) -> tuple[Nodes, ...]:
        members = [np.flatnonzero(group_of == group).astype(np.int32) for group in range(self.groups)]
        return largest_pieces(graph, members)

    def _sizes(self) -> Nodes:
        return block_sizes(self.nodes, np.geomspace(self.imbalance, 1, self.groups)).astype(np.int32)


@dataclass(kw_only=True)
class Linked(Filled):
    """Its edges follow a block model with heavy-tailed degrees (Karrer and Newman 2011)."""

    mean_degree: float = parameter(10.0, "mean out-degree, before repeats are dropped", above=0)
    mixing: float = mixing_share(0.2)
    directed: bool = parameter(False, "whether edges have a direction, mostly from a hub to its audience")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.mean_degree > self.nodes - 1 or self.mean_degree * self.nodes >= 2**31:
            raise InputError(
                f"source.mean_degree ({self.mean_degree:g}) is too high for {self.nodes:,} nodes"
            )

    def graph(self, group_of: Nodes, rng: Generator) -> Graph:
        """Each edge has a uniform target. Its source is drawn by prominence, in or outside that group."""
        count = round(self.nodes * self.mean_degree / (1 if self.directed else 2))
        prominence = (1 + rng.permutation(self.nodes)) ** (-1 / (DEGREE_EXPONENT - 1))
        order = np.argsort(group_of, kind="stable")
        # The nodes lie on a circle, group by group, each with an arc as long as its prominence.
        ends = np.cumsum(prominence[order])
        lengths = np.bincount(group_of, prominence)
        targets = rng.integers(self.nodes, size=count)
        own_end, own_length = np.cumsum(lengths)[group_of[targets]], lengths[group_of[targets]]
        step = np.where(rng.random(count) < self.mixing, ends[-1] - own_length, -own_length)
        places = np.searchsorted(ends, (own_end + step * rng.random(count)) % ends[-1])
        return Graph.from_edges(order[places], targets, node_count=self.nodes, directed=self.directed)


def leanings(group_of: Nodes, gap: float, sd: float, rng: Generator) -> Floats:
    """Normal opinions around the groups' means, which are evenly spaced in a random order."""
    means = rng.permutation(np.linspace(-gap, gap, int(group_of.max()) + 1))
    return np.clip(rng.normal(means[group_of], sd), -1, 1)


def outermost_mean() -> float:
    return parameter(0.7, "mean opinion of the two outermost groups, on either side", at_least=0, at_most=1)


def opinion_sd() -> float:
    return parameter(0.15, "standard deviation of the opinions within a group", at_least=0)


@dataclass(kw_only=True)
class Camps(Linked):
    """A few like-minded groups that fill a network with hubs. The truth is the groups.

    A majority, or a camp in the centre, lies near the mean opinion: it is a group that holds no chamber.

    The groups' sizes fall geometrically, and the largest connected piece of each is the truth. Each edge has
    a uniform target. Its source is drawn in proportion to rank^(−2/3), from another group with chance
    ``mixing``. Opinions are normal, around means that are evenly spaced from −``gap`` to ``gap``.

    >>> dataset = Camps(imbalance=4).load(np.random.default_rng(0))
    >>> [round(len(camp), -2) for camp in dataset.truth]
    [800, 200]
    """

    gap: float = outermost_mean()
    sd: float = opinion_sd()

    def load(self, rng: Generator) -> Dataset:
        group_of = self.membership(rng)
        graph = self.graph(group_of, rng)
        return Dataset(graph, leanings(group_of, self.gap, self.sd, rng), self.truth(graph, group_of))

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ecdbench import Dataset, Floats, Graph, InputError, Nodes, Source, parameter
from ecdbench_plugins.algorithms.whole_graph import communities_of
from ecdbench_plugins.sources.planting import moderate_share, plant_chambers
from ecdbench_plugins.sources.stubs import paired

Counts = NDArray[np.int64]

BISECTIONS = 50


@dataclass(kw_only=True)
class Lfr(Source):
    """An LFR graph, with chambers planted on some of its communities.

    Degrees and the sizes of communities follow power laws, and the share ``mixing`` of each node's edges
    leaves its community. Lancichinetti, Fortunato and Radicchi 2008.

    It is undirected and has no overlaps, so a chamber's isolation is ``mixing``/(1 − ``mixing``). The least
    degree is solved from the mean. By falling inner degree, each node takes a random place in a community
    that is large enough; if none is, it keeps its mixing at a lower degree. Stubs are paired at random.
    Faulty edges are mended by swapping ends, and the few that cannot be are dropped, so it always ends.

    The generator is ecdbench's own, since networkx's can fail to converge and overshoots the mixing (0.61 for
    0.45 in a trial), and NetworKit would be a large dependency. At 10,000 nodes the tests hold the mean
    degree within 2% and the mixing within 0.005.

    >>> dataset = Lfr(nodes=1_000, chambers=2).load(np.random.default_rng(0))
    >>> len(dataset.truth), round(dataset.graph.edge_count / 1_000)
    (2, 12)
    """

    nodes: int = parameter(3_000, "number of nodes", at_least=40, at_most=5e7)
    mixing: float = parameter(0.3, "share of a node's edges that leave its community", at_least=0, at_most=1)
    chambers: int = parameter(3, "communities that become chambers", at_least=0)
    moderate: float = moderate_share()
    mean_degree: float = parameter(12.0, "mean degree", at_least=2)
    max_degree: int = parameter(50, "highest degree", at_least=2)
    degree_exponent: float = parameter(2.0, "exponent of the degrees' power law", at_least=1, at_most=10)
    min_community: int = parameter(20, "fewest nodes of a community", at_least=3)
    max_community: int = parameter(200, "most nodes of a community", at_least=3)
    community_exponent: float = parameter(1.0, "exponent of the sizes' power law", at_least=0, at_most=10)

    def __post_init__(self) -> None:
        super().__post_init__()
        lowest_mean = self._degree_chances(1) @ np.arange(self.max_degree + 1)
        inner_degree = (1 - self.mixing) * self.max_degree
        for holds, need in (
            (self.mean_degree <= self.max_degree, "source.mean_degree must be at most source.max_degree"),
            (
                self.mean_degree >= lowest_mean,
                f"source.mean_degree must be above {lowest_mean:.1f} at this max_degree and exponent",
            ),
            (self.mean_degree * self.nodes < 2**31, "source.mean_degree is too high for so many nodes"),
            (
                self.min_community <= self.max_community,
                "source.min_community must be at most source.max_community",
            ),
            (
                self.max_community + self.max_degree <= self.nodes,
                "source.nodes must be at least source.max_community + source.max_degree",
            ),
            (
                inner_degree <= self.max_community - 1,
                f"a hub has {inner_degree:g} edges in its community, so source.max_community must be above "
                "that; or lower source.max_degree",
            ),
            (
                self.nodes // self.min_community * self.max_community >= self.nodes,
                "no communities between source.min_community and source.max_community sum to source.nodes",
            ),
        ):
            if not holds:
                raise InputError(need)

    def load(self, rng: Generator) -> Dataset:
        graph, community_of = self.sample(rng)
        communities = communities_of(community_of, np.arange(self.nodes, dtype=np.int32))
        return plant_chambers(graph, communities, self.chambers, rng, self.moderate)

    def sample(self, rng: Generator) -> tuple[Graph, Nodes]:
        """The graph, and each node's community."""
        degrees, sizes = self._degrees(rng), self._sizes(rng)
        inner = _rounded((1 - self.mixing) * degrees, rng)
        community_of = _communities(inner, sizes, rng)
        # A node that no community had room for keeps its mixing, at a lower degree.
        room = sizes[community_of] - 1
        outer = _rounded((degrees - inner) * np.minimum(room / np.maximum(inner, 1), 1), rng)
        nodes, one_pool = np.arange(self.nodes, dtype=np.int32), np.zeros(self.nodes, dtype=np.int32)
        within = paired(np.minimum(inner, room), pools=community_of, kinds=nodes, rng=rng)
        between = paired(outer, pools=one_pool, kinds=community_of, rng=rng)
        edges = np.concatenate([within, between])
        return Graph.from_edges(*edges.T, node_count=self.nodes, directed=False), community_of

    def _degrees(self, rng: Generator) -> Counts:
        low, high = 1.0, float(self.max_degree)
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            mean = self._degree_chances(middle) @ np.arange(self.max_degree + 1)
            low, high = (middle, high) if mean < self.mean_degree else (low, middle)
        return rng.choice(self.max_degree + 1, self.nodes, p=self._degree_chances(low))

    def _degree_chances(self, least: float) -> Floats:
        return _power_law(least, self.max_degree, self.degree_exponent)

    def _sizes(self, rng: Generator) -> Counts:
        """Falling sizes, drawn until they hold all nodes, and then changed node by node to sum to them."""
        least, most = self.min_community, self.max_community
        sizes = rng.choice(most + 1, self.nodes // least, p=_power_law(least, most, self.community_exponent))
        sizes = sizes[: np.searchsorted(np.cumsum(sizes), self.nodes) + 1]
        excess = int(sizes.sum()) - self.nodes
        slack = sizes - least if excess > 0 else most - sizes
        return -np.sort(np.sign(excess) * rng.multivariate_hypergeometric(slack, abs(excess)) - sizes)


def _power_law(least: float, most: int, exponent: float) -> Floats:
    """The chances of 0 to ``most``. The number just below a fractional ``least`` has part of its chance."""
    numbers = np.arange(most + 1)
    weights: Floats = np.clip(numbers + 1 - least, 0, 1) * np.maximum(numbers, 1.0) ** -exponent
    return weights / float(weights.sum())


def _rounded(values: NDArray[np.floating], rng: Generator) -> Counts:
    """Up or down at random, so that the mean is kept."""
    return np.floor(values + rng.random(len(values))).astype(np.int64)


def _communities(inner_degrees: Counts, sizes: Counts, rng: Generator) -> Nodes:
    """By falling inner degree, each node takes a random free place in a community that is large enough."""
    order = np.argsort(-inner_degrees, kind="stable")
    places = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
    turns = np.arange(len(order))
    # The places before a node's turn are taken. Without a free one that fits, it gets the largest left.
    fitting = np.maximum(np.searchsorted(-sizes[places], -inner_degrees[order]), turns + 1)
    free = places.tolist()
    for turn, pick in enumerate(rng.integers(turns, fitting).tolist()):
        free[turn], free[pick] = free[pick], free[turn]
    community_of = np.empty_like(places)
    community_of[order] = free
    return community_of

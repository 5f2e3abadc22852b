from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.random import Generator

from ecdbench import Dataset, Floats, Graph, InputError, Source, parameter

WAVES, WAVELENGTH = 12, 0.8
FIELD_SD = 0.4
# Under homophily, a tie spans a normal distance with this share of the opinions' standard deviation.
TIE_SPAN = 0.4


@dataclass(kw_only=True)
class Smooth(Source):
    """Neighbours agree, but opinions shade off everywhere, so there are no groups.

    With ``slope`` and ``waves``, nodes lie at random in a square and link to those nearby. Opinion rises
    evenly across the square, or is a sum of random waves. With ``homophily`` the opinions form one bell, and
    like links to like. The right answer is nothing, or sets that are marked gradual.

    >>> dataset = Smooth().load(np.random.default_rng(0))
    >>> dataset.smooth, dataset.truth
    (True, ())
    """

    nodes: int = parameter(1_000, "number of nodes", at_least=20, at_most=5e7)
    mean_degree: float = parameter(10.0, "mean degree, but for borders and repeats", above=0)
    shape: Literal["slope", "waves", "homophily"] = parameter("slope", "how the opinions vary")
    sd: float = parameter(0.1, "standard deviation of each node's own deviation", at_least=0)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.mean_degree > self.nodes - 1 or self.mean_degree * self.nodes >= 2**31:
            raise InputError(
                f"source.mean_degree ({self.mean_degree:g}) is too high for {self.nodes:,} nodes"
            )

    def load(self, rng: Generator) -> Dataset:
        graph, field = self._by_opinion(rng) if self.shape == "homophily" else self._by_place(rng)
        return Dataset(graph, np.clip(rng.normal(field, self.sd), -1, 1), smooth=True)

    def _by_place(self, rng: Generator) -> tuple[Graph, Floats]:
        from scipy.spatial import KDTree

        places = rng.random((self.nodes, 2))
        radius = np.sqrt(self.mean_degree / (np.pi * self.nodes))
        pairs = KDTree(places).query_pairs(radius, output_type="ndarray")
        graph = Graph.from_edges(*pairs.T, node_count=self.nodes, directed=False)
        field = places[:, 0]
        if self.shape == "waves":
            angles, phases = rng.uniform(0, 2 * np.pi, (2, WAVES))
            along = places @ np.array([np.cos(angles), np.sin(angles)])
            field = np.cos(2 * np.pi * along / WAVELENGTH + phases).sum(axis=1)
        return graph, FIELD_SD * (field - field.mean()) / field.std()

    def _by_opinion(self, rng: Generator) -> tuple[Graph, Floats]:
        """The ends of a tie are a correlated normal pair, so each node expects the same degree."""
        from scipy.special import ndtr, ndtri

        first, step = rng.standard_normal((2, round(self.nodes * self.mean_degree / 2)))
        correlation = 1 - TIE_SPAN**2 / 2
        ends = np.array([first, correlation * first + np.sqrt(1 - correlation**2) * step])
        node_at = rng.permutation(self.nodes)  # By rank of opinion.
        field = np.empty(self.nodes)
        field[node_at] = FIELD_SD * ndtri((np.arange(self.nodes) + 0.5) / self.nodes)
        sources, targets = node_at[np.minimum(ndtr(ends) * self.nodes, self.nodes - 1).astype(int)]
        return Graph.from_edges(sources, targets, node_count=self.nodes, directed=False), field

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ecdbench import Dataset, InputError, Source, parameter
from ecdbench_plugins.sources.block_model import BlockModel, block_sizes

# A small graph may reach its target only with blocks of more equal size.
NARROWINGS = (1.0, 0.5, 0.25)


def _nodes(default: int) -> int:
    return parameter(default, "number of nodes", at_least=4, at_most=5e7)


def _mean_degree(default: float) -> float:
    return parameter(default, "mean out-degree", above=0)


@dataclass(kw_only=True)
class Sbm(Source):
    """A directed stochastic block model with a given modularity and mean out-degree.

    With b blocks of mean size s, sizes are drawn from N(s, variance s^1.5) and scaled to sum to ``nodes``.
    The chances of an edge within and between blocks are solved from the two targets. The modularity is
    Leicht and Newman's, of the blocks.

    A block's nodes are consecutive, and sampling takes time linear in the edges. A target that equal blocks
    cannot reach is refused. If only the drawn sizes cannot reach it, they are moved towards equality. At each
    of the paper's sizes, the modularity of a sampled graph came within 0.005 of every target from 0.1 to 0.9
    (ten graphs a target at 5K, three at 10K, one above). Their mean out-degrees are those of the authors'
    program.

    >>> dataset = Sbm(nodes=400, mean_degree=5).load(np.random.default_rng(0))
    >>> dataset.block_count, round(dataset.graph.edge_count / 400)
    (20, 5)
    """

    nodes: int = _nodes(5_000)
    mean_degree: float = _mean_degree(11.0)
    modularity: float = parameter(0.7, "directed modularity of the blocks", at_least=0, below=1)
    blocks: int | None = parameter(None, "number of blocks; null is ⌈√nodes⌉", at_least=2)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.blocks is not None and self.blocks > self.nodes // 2:
            raise InputError(f"source.blocks ({self.blocks}) must be at most half of source.nodes")
        if self.mean_degree > self.nodes - 1 or self.mean_degree * self.nodes >= 2**31:
            raise InputError(
                f"source.mean_degree ({self.mean_degree:g}) is too high for {self.nodes:,} nodes"
            )
        highest = self._even_model().highest_modularity()
        if self.modularity > highest:
            raise InputError(
                f"source.modularity cannot exceed {math.floor(100 * highest) / 100} "
                f"with {self.nodes:,} nodes in {self._block_count():,} blocks "
                f"at mean degree {self.mean_degree:g}; add nodes or lower source.mean_degree"
            )

    def load(self, rng: Generator) -> Dataset:
        graph = self.model(rng).sample(self.modularity, rng)
        return Dataset(graph, block_count=self._block_count())

    def model(self, rng: Generator) -> BlockModel:
        """Blocks of random size that can reach the target."""
        mean_size = self.nodes / self._block_count()
        deviations = rng.normal(0, mean_size**0.75, self._block_count())
        for narrowing in NARROWINGS:
            shares = np.maximum(mean_size + narrowing * deviations, 1)
            model = BlockModel(block_sizes(self.nodes, shares), self.mean_degree)
            if model.highest_modularity() >= self.modularity:
                return model
        return self._even_model()

    def _even_model(self) -> BlockModel:
        return BlockModel(block_sizes(self.nodes, np.ones(self._block_count())), self.mean_degree)

    def _block_count(self) -> int:
        return self.blocks or math.ceil(math.sqrt(self.nodes))


@dataclass(kw_only=True)
class Sbm5k(Sbm):
    """The JECHO paper's SBM-5K: sbm with 5,000 nodes of mean out-degree 11."""

    nodes: int = _nodes(5_000)
    mean_degree: float = _mean_degree(11.0)


@dataclass(kw_only=True)
class Sbm10k(Sbm):
    """The JECHO paper's SBM-10K: sbm with 10,000 nodes of mean out-degree 18."""

    nodes: int = _nodes(10_000)
    mean_degree: float = _mean_degree(18.0)


@dataclass(kw_only=True)
class Sbm20k(Sbm):
    """The JECHO paper's SBM-20K: sbm with 20,000 nodes of mean out-degree 29."""

    nodes: int = _nodes(20_000)
    mean_degree: float = _mean_degree(29.0)


@dataclass(kw_only=True)
class Sbm50k(Sbm):
    """The JECHO paper's SBM-50K: sbm with 50,000 nodes of mean out-degree 8."""

    nodes: int = _nodes(50_000)
    mean_degree: float = _mean_degree(8.0)


@dataclass(kw_only=True)
class Sbm100k(Sbm):
    """The JECHO paper's SBM-100K: sbm with 100,000 nodes of mean out-degree 14."""

    nodes: int = _nodes(100_000)
    mean_degree: float = _mean_degree(14.0)

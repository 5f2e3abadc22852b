import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ecdbench import Dataset, Floats, Nodes, parameter
from ecdbench_plugins.opinions.equilibrium import equilibrium
from ecdbench_plugins.opinions.finishing import Noise, normalised, stretched, with_noise
from ecdbench_plugins.opinions.measuring import Measured
from ecdbench_plugins.opinions.partition import streaming_partition

PARTS_PER_BLOCK = 2.5
BLOCK_MODEL_PART_SD, PART_SD = 0.2, 0.3


def noise_share(default: float) -> float:
    return parameter(
        default, "share of nodes made extremists, or the sd of Gaussian noise", at_least=0, at_most=1
    )


@dataclass(kw_only=True)
class FriedkinJohnsen(Measured):
    """The Friedkin–Johnsen equilibrium of innate opinions that lean by neighbourhood.

    The graph is cut into parts, each with a mean from N(0, ``part_sd``²). A node's innate opinion s is
    normal around its part's mean with sd 1, truncated to [−1, 1]. The x of (I + L)x = s, L the Laplacian
    of A + Aᵀ, is scaled to [−1, 1] and given noise. Friedkin and Johnsen 1990, as in the JECHO paper.

    By falling total degree, each node joins the part with the most edges to it, less 0.1 times the part's
    size; if that part holds none of its neighbours, it joins the smallest. x is stretched to [−1, 1],
    centred, and divided by the largest magnitude, while nodes at |o| ≥ 0.99 keep their value. With p =
    ``noise_ratio``, the noise ``extremists`` redraws ⌊p·n/2⌋ nodes of each side with a magnitude from U(0.9,
    1), and ``gaussian`` adds N(0, p²) to every node and clips.

    >>> from ecdbench import Graph
    >>> path = Dataset(Graph.from_edges(range(99), range(1, 100)))
    >>> opinions = FriedkinJohnsen().generate(path, np.random.default_rng(0))
    >>> float(opinions.min()), float(opinions.max())
    (-1.0, 1.0)
    """

    parts: int | None = parameter(
        None, "number of parts; null is 2⌈√n⌉, or 2.5 a block in a block model", at_least=1
    )
    part_sd: float | None = parameter(
        None, "sd of the parts' means; null is 0.3, or 0.2 in a block model", at_least=0, at_most=1
    )
    noise: Noise = parameter("extremists", "redraw a few nodes near ±1, or add Gaussian noise to all")
    noise_ratio: float = noise_share(0.01)

    def generate(self, dataset: Dataset, rng: Generator) -> Floats:
        return with_noise(self.settle(dataset, rng)[0], self.noise, self.noise_ratio, rng)

    def settle(self, dataset: Dataset, rng: Generator) -> tuple[Floats, Nodes]:
        """The opinions before noise, and each node's part."""
        graph = dataset.graph
        if dataset.block_count is None:
            usual_count, usual_sd = 2 * math.ceil(math.sqrt(graph.node_count)), PART_SD
        else:
            usual_count, usual_sd = int(PARTS_PER_BLOCK * dataset.block_count), BLOCK_MODEL_PART_SD
        part_count = min(self.parts or usual_count, graph.node_count)
        parts = streaming_partition(graph, part_count)
        means = rng.normal(0, usual_sd if self.part_sd is None else self.part_sd, part_count)
        return normalised(stretched(equilibrium(graph, _truncated_normal(means[parts], rng)))), parts


def _truncated_normal(means: Floats, rng: Generator) -> Floats:
    from scipy.special import ndtr, ndtri

    return np.asarray(means + ndtri(rng.uniform(ndtr(-1 - means), ndtr(1 - means))))

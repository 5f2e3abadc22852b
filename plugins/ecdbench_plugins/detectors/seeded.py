from dataclasses import dataclass, field

from numpy.random import Generator

from ecdbench import Expander, Prefix, Scorer, Task
from ecdbench_plugins.algorithms.seeding import SeedingDetector
from ecdbench_plugins.expanders.sse import Sse
from ecdbench_plugins.scorers.jho import Jho


@dataclass(kw_only=True)
class Seeded(SeedingDetector):
    """Grow the best-scoring extreme nodes, with the chosen scorer and expander.

    A seed and its chamber leave the pool of seeds. Algorithm 1 of the JECHO paper.
    """

    scorer: Scorer = field(default_factory=Jho)
    expander: Expander = field(default_factory=Sse)

    def detect(self, task: Task, rng: Generator) -> list[Prefix]:
        return self.grow_seeds(task, self.scorer, self.expander, rng)

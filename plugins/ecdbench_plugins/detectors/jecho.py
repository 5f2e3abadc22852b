from dataclasses import dataclass

from numpy.random import Generator

from ecdbench import Prefix, Task
from ecdbench_plugins.algorithms.seeding import SeedingDetector
from ecdbench_plugins.expanders.sse import Sse
from ecdbench_plugins.scorers.jho import Jho


@dataclass(kw_only=True)
class Jecho(SeedingDetector):
    """JECHO as published: the scorer jho with the expander sse.

    Safarpoor Dehkordi, Miyauchi, Bonchi and Zehmakan, CIKM 2026. To vary either part, use ``seeded``.
    """

    def detect(self, task: Task, rng: Generator) -> list[Prefix]:
        return self.grow_seeds(task, Jho(), Sse(), rng)

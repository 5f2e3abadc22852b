from dataclasses import dataclass

from numpy.random import Generator

from ecdbench import Prefix, Task
from ecdbench_plugins.algorithms.seeding import SeedingDetector
from ecdbench_plugins.expanders.attrippr import AttriPpr
from ecdbench_plugins.scorers.jho import Jho


@dataclass(kw_only=True)
class JhoAppr(SeedingDetector):
    """The JECHO paper's JHO&APPR: the scorer jho with the expander attrippr.

    To vary either part, use ``seeded``.
    """

    def detect(self, task: Task, rng: Generator) -> list[Prefix]:
        return self.grow_seeds(task, Jho(), AttriPpr(), rng)

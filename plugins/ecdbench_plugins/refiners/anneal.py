from collections.abc import Sequence
from dataclasses import dataclass

from numpy.random import Generator

from ecdbench import Chamber, Nodes, Refiner, Task, parameter
from ecdbench_plugins.algorithms.annealing.proposals import propose


@dataclass
class AnnealRefiner(Refiner):
    """Anneal and recombine a detector's candidates, valid or not.

    This is the detector ``anneal`` with the candidates in place of its own starts.
    """

    effort: float = parameter(1.0, "the work to spend; time grows in proportion", above=0, at_most=1_000)

    def refine(self, task: Task, candidates: Sequence[Chamber], rng: Generator) -> list[Nodes]:
        return propose(task, self.effort, rng, [each.nodes for each in candidates]) if candidates else []

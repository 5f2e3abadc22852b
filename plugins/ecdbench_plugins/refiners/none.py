from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from numpy.random import Generator

from ecdbench import Candidate, Chamber, Refiner, Task


@dataclass
class NoRefiner(Refiner):
    """Leave the detector's candidates as they are."""

    understands = frozenset({"weights", "topics", "categories"})

    def refine(self, task: Task, candidates: Sequence[Chamber], rng: Generator) -> Iterable[Candidate]:
        return ()

from dataclasses import dataclass

from numpy.random import Generator

from ecdbench import Dataset, Floats, OpinionGenerator
from ecdbench_plugins.opinions.fj import FriedkinJohnsen


@dataclass
class Auto(OpinionGenerator):
    """The source's own opinions if it has any, else fj at its defaults."""

    def generate(self, dataset: Dataset, rng: Generator) -> Floats:
        return FriedkinJohnsen().generate(dataset, rng) if dataset.opinions is None else dataset.opinions

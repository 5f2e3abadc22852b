import logging
from dataclasses import dataclass

from numpy.random import Generator

from ecdbench import Dataset, Floats
from ecdbench_plugins.opinions.fj import FriedkinJohnsen
from ecdbench_plugins.opinions.measuring import Measured

log = logging.getLogger(__name__)


@dataclass
class Auto(Measured):
    """The source's own opinions if it has any, else fj at its defaults."""

    stands_for = "fj"

    def generate(self, dataset: Dataset, rng: Generator) -> Floats:
        if dataset.opinions is not None:
            return dataset.opinions
        log.warning(
            "the source has no opinions, so opinions=auto makes some up with fj; opinions=given would not"
        )
        return FriedkinJohnsen().generate(dataset, rng)

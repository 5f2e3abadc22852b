from dataclasses import dataclass

from numpy.random import Generator

from ecdbench import Dataset, Floats, Skipped
from ecdbench_plugins.opinions.measuring import Measured


@dataclass
class Given(Measured):
    """The source's own opinions. A source without any is skipped."""

    def generate(self, dataset: Dataset, rng: Generator) -> Floats:
        if dataset.opinions is None:
            raise Skipped(
                "the source has no opinions of its own; use opinions=auto, fj, filtering or extreme"
            )
        return dataset.opinions

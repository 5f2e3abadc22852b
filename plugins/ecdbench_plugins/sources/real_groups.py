"""Chambers planted on the real groups of a real graph."""

from dataclasses import dataclass
from typing import ClassVar

from numpy.random import Generator

from ecdbench import Dataset, parameter
from ecdbench_plugins.sources.planting import moderate_share, plant_chambers
from ecdbench_plugins.sources.public import Public


@dataclass(kw_only=True)
class RealGroups(Public):
    """A dataset of the catalogue with groups, of which each repetition turns others into chambers."""

    fixed: ClassVar[bool] = False

    chambers: int = parameter(3, "groups that become chambers", at_least=0)
    moderate: float = moderate_share()

    def load(self, rng: Generator) -> Dataset:
        dataset = super().load(rng)
        return plant_chambers(dataset.graph, dataset.groups, self.chambers, rng, self.moderate)


class Countries(RealGroups):
    """Chambers planted on the countries of LastFM's users; 7,624 nodes (Rozemberczki and Sarkar 2020)."""

    dataset = "countries"


class Departments(RealGroups):
    """Chambers planted on the departments in an institute's e-mail; 1,005 nodes (Yin et al. 2017)."""

    dataset = "departments"

from dataclasses import dataclass

from numpy.random import Generator

from ecdbench import Group, Measure, Skipped


@dataclass
class Conductance(Measure):
    """The share of the members' out-edges that leave a chamber, by weight.

    As for the isolation metric of this name, the divisor is the chamber's own volume, even where the rest of
    the network has less.
    """

    stronger = "lower"
    understands = frozenset({"weights"})

    def value(self, group: Group, rng: Generator) -> float:
        if not group.cut + group.internal:
            raise Skipped("no edge starts at a member")
        return group.cut_weight / (group.cut_weight + group.internal_weight)

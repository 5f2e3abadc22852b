from dataclasses import dataclass

import numpy as np

from ecdbench import Floats, Group, Isolation


@dataclass
class Conductance(Isolation):
    """The share of the members' out-edges that leave the set, by weight; infinite without internal edges."""

    understands = frozenset({"weights"})

    def value(self, group: Group) -> float:
        return group.cut_weight / (group.cut_weight + group.internal_weight) if group.internal else np.inf

    def prefix_values(self, group: Group) -> Floats:
        cut, internal = group.prefix_cut_weight, group.prefix_internal_weight
        values = np.full(len(group), np.inf)
        np.divide(cut, cut + internal, out=values, where=internal > 0)
        return values

from dataclasses import dataclass

import numpy as np

from ecdbench import Floats, Group, Isolation


@dataclass
class Ratio(Isolation):
    """Edges that leave the set over edges within it, by weight; infinite without internal edges."""

    understands = frozenset({"weights"})

    def value(self, group: Group) -> float:
        return group.cut_weight / group.internal_weight if group.internal else np.inf

    def prefix_values(self, group: Group) -> Floats:
        internal = group.prefix_internal_weight
        values = np.full(len(group), np.inf)
        np.divide(group.prefix_cut_weight, internal, out=values, where=internal > 0)
        return values

from dataclasses import dataclass

import numpy as np

from ecdbench import Floats, Group, Isolation


@dataclass
class Ratio(Isolation):
    """Edges that leave the set over edges within it; infinite without internal edges."""

    def value(self, group: Group) -> float:
        return group.cut / group.internal if group.internal else np.inf

    def prefix_values(self, group: Group) -> Floats:
        internal = group.prefix_internal
        values = np.full(len(group), np.inf)
        np.divide(group.prefix_cut, internal, out=values, where=internal > 0)
        return values

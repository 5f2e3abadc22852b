from dataclasses import dataclass

import numpy as np

from ecdbench import Floats, Group, Homogeneity


@dataclass
class Variance(Homogeneity):
    """Mean squared deviation of the members' opinions from their mean."""

    def value(self, group: Group) -> float:
        return float(group.opinions.var())

    def prefix_values(self, group: Group) -> Floats:
        # Measured from the first member, so that like opinions do not cancel.
        offsets = group.opinions - group.opinions[0]
        sizes = np.arange(1.0, len(group) + 1)
        return np.maximum(np.cumsum(offsets**2) / sizes - (np.cumsum(offsets) / sizes) ** 2, 0.0)

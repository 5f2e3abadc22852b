from dataclasses import dataclass

import numpy as np

from ecdbench import Floats, Group, Homogeneity, kernel


@dataclass
class Variance(Homogeneity):
    """Mean squared deviation of the members' opinions from their mean."""

    def value(self, group: Group) -> float:
        return float(group.opinions.var())

    def prefix_values(self, group: Group) -> Floats:
        return _running_variances(group.opinions)


@kernel
def _running_variances(values: Floats) -> Floats:
    variances = np.empty(len(values))
    total = squares = 0.0
    for position in range(len(values)):
        offset = values[position] - values[0]  # From the first member, so that like opinions do not cancel.
        total += offset
        squares += offset * offset
        variances[position] = max((squares - total * total / (position + 1)) / (position + 1), 0.0)
    return variances

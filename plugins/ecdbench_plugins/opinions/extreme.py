from dataclasses import dataclass

import numpy as np

from ecdbench import Floats, parameter
from ecdbench_plugins.opinions.filtering import Filtering, part_weight
from ecdbench_plugins.opinions.finishing import count_per_side


@dataclass(kw_only=True)
class Extreme(Filtering):
    """filtering, with the nodes at both ends fixed at ±1 and feeds drawn mostly from the node's part.

    The JECHO paper's third opinion setting.

    >>> Extreme(fixed_ratio=0.5).poles(np.array([0.2, -0.1, 0.7, 0.0])).tolist()
    [0.0, -1.0, 1.0, 0.0]
    """

    pa: float = part_weight(0.9)
    fixed_ratio: float = parameter(0.01, "share of the nodes fixed, half at each end", at_least=0, at_most=1)

    def poles(self, opinions: Floats) -> Floats:
        order = np.argsort(opinions, kind="stable")
        count = count_per_side(self.fixed_ratio, len(order))
        poles = np.zeros(len(order))
        poles[order[:count]], poles[order[len(order) - count :]] = -1, 1
        return poles

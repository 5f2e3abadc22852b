"""The scaling and the noise with which every generated set of opinions ends."""

import math
from typing import Literal

import numpy as np
from numpy.random import Generator

from ecdbench import Floats

Noise = Literal["extremists", "gaussian"]

SETTLED = 0.99
LEAST_EXTREMIST = 0.9
# Differences below this are rounding, which must not be blown up into opinions.
NEGLIGIBLE = 1e-9


def stretched(values: Floats) -> Floats:
    """``values`` mapped linearly onto [−1, 1]; all 0 if they are equal."""
    low, span = float(values.min()), float(np.ptp(values))
    return 2 * (values - low) / span - 1 if span > NEGLIGIBLE else np.zeros(len(values))


def normalised(opinions: Floats) -> Floats:
    """Centred and scaled to a largest magnitude of 1, but for the nodes at |o| ≥ 0.99, which stay.

    >>> normalised(np.array([-1, 0.1, 0.3, 1])).round(2).tolist()
    [-1.0, 0.0, 1.0, 1.0]
    """
    free = np.abs(opinions) < SETTLED
    centred = opinions - opinions.mean()
    largest = np.abs(centred[free]).max(initial=0)
    return np.where(free, centred / largest if largest > NEGLIGIBLE else 0, opinions)


def with_noise(opinions: Floats, noise: Noise, ratio: float, rng: Generator) -> Floats:
    """With this share of the nodes made extremists of their own side, or with N(0, ``ratio``²) added."""
    if noise == "gaussian":
        return np.clip(opinions + rng.normal(0, ratio, len(opinions)), -1, 1)
    noisy = opinions.copy()
    for side in (1, -1):
        nodes = np.flatnonzero(side * opinions > 0)
        count = min(count_per_side(ratio, len(opinions)), len(nodes))
        noisy[rng.choice(nodes, count, replace=False)] = side * rng.uniform(LEAST_EXTREMIST, 1, count)
    return noisy


def count_per_side(ratio: float, node_count: int) -> int:
    return math.floor(ratio * node_count / 2 + NEGLIGIBLE)

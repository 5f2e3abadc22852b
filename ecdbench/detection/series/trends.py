"""The rises and falls of a figure over time that are beyond its noise."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

LEVEL = 0.05
# A figure is averaged over stretches of an eighth of its periods.
STRETCHES = 8
# A turn that is smaller than this share of the whole range would only clutter the story.
LEAST_TURN = 0.25


@dataclass(frozen=True)
class Course:
    """``turns`` are the positions and mean values between which the figure rises or falls, if it does.

    ``overall`` is 1 or −1 where the last stretch lies above or below the first, and otherwise 0.
    """

    turns: tuple[tuple[int, float], ...] = ()
    overall: int = 0


def course_of(values: ArrayLike, errors: ArrayLike, tests: int = 1) -> Course:
    """``errors`` are the standard errors, and ``tests`` the number of figures that share the 5% level.

    Ties that last are no fresh sample, so a stretch keeps one period's error. Only further scatter averages.

    >>> course_of([0.5, 0.3, 0.1, 0.3, 0.52], [0.02] * 5)
    Course(turns=((0, 0.5), (2, 0.1), (4, 0.52)), overall=0)
    >>> course_of([0.5, 0.3, 0.1, 0.3, 0.52], [0.2] * 5)
    Course(turns=(), overall=0)
    """
    values, errors = np.asarray(values, dtype=float), np.asarray(errors, dtype=float)
    if len(values) < 2:
        return Course()
    width = max(len(values) // STRETCHES, 1)
    # The median of second differences, which a trend or a few steps do not move, scaled to a deviation.
    scatter = np.median(np.abs(np.diff(values, 2))) / 0.6745 / math.sqrt(6) if len(values) > 4 else 0.0
    means, variances = (
        np.convolve(each, np.full(width, 1 / width), "valid")
        for each in (values, errors**2 + np.maximum(scatter**2 - errors**2, 0) / width)
    )
    critical = -NormalDist().inv_cdf(LEVEL / (len(means) * (len(means) - 1) * tests))

    def rises(low: int, high: int, least: float = LEAST_TURN * np.ptp(means)) -> bool:
        return bool(
            means[high] - means[low] > max(critical * math.sqrt(variances[low] + variances[high]), least)
        )

    turns, low, high, direction = [], 0, 0, 0
    for now in range(len(means)):
        low, high = min(low, now, key=means.__getitem__), max(high, now, key=means.__getitem__)
        if direction >= 0 and rises(now, high):
            turns.append(high)
            direction, low = -1, now
        elif direction <= 0 and rises(low, now):
            turns.append(low)
            direction, high = 1, now
    turns += [high if direction > 0 else low] if direction else []
    last = len(means) - 1
    return Course(
        tuple((at + width // 2, float(means[at])) for at in turns), rises(0, last, 0) - rises(last, 0, 0)
    )

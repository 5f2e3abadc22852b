"""The interval and the tests. A lower score is better, and a failure is infinite."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ecdbench.analysis.cell import Cell
from ecdbench.core.model.arrays import Floats

LEVEL = 0.05
RESAMPLES = 2000
FEWEST_FOR_INTERVAL = 3
# With five pairs, the least p-value that a two-sided signed-rank test can give is 2 / 2⁵, above the level.
FEWEST_FOR_TESTS = 6


def isolation_interval(cell: Cell) -> tuple[float, float] | None:
    values = tuple(chamber.isolation for chamber in cell.chambers)
    return _remembered_interval(values) if np.isfinite(values).all() else None


def bootstrap_interval(values: Sequence[float]) -> tuple[float, float] | None:
    """The 95% percentile interval of the mean. It depends on the values alone, not on their order."""
    if len(values) < FEWEST_FOR_INTERVAL:
        return None
    sample = np.sort(values)
    batches = [_resamples(len(sample))] if len(sample) < 500 else _batches(len(sample), 40)  # Bounds memory.
    means = [sample[batch].mean(axis=1) for batch in batches]
    low, high = np.quantile(np.concatenate(means), [LEVEL / 2, 1 - LEVEL / 2])
    return float(low), float(high)


_remembered_interval = lru_cache(maxsize=2**16)(bootstrap_interval)  # Each table and chart asks again.


def _batches(size: int, count: int) -> Iterator[NDArray[np.int64]]:
    rng = np.random.default_rng(0)
    return (rng.integers(size, size=(RESAMPLES // count, size)) for _ in range(count))


@lru_cache(maxsize=16)
def _resamples(size: int) -> NDArray[np.int64]:
    """The cells of a report have few sizes between them."""
    return next(_batches(size, 1))


def ranks(scores: Floats) -> Floats:
    """The rank of each score within its row, from 1. Ties, failures among them, share their mean rank.

    >>> ranks(np.array([[0.5, np.inf, 0.2, np.inf]])).tolist()
    [[2.0, 3.5, 1.0, 3.5]]
    """
    from scipy.stats import rankdata

    return np.asarray(rankdata(_without_noise(scores), axis=-1), dtype=np.float64)


def relative_differences(first: Floats, second: Floats) -> Floats:
    """(first − second) / (|first| + |second|), which puts instances of any scale between −1 and 1.

    A failure against a valid run is the widest difference, and two failures tie.

    >>> relative_differences(np.array([1, 0, np.inf, np.inf]), np.array([3, 0, 9, np.inf])).tolist()
    [-0.5, 0.0, 1.0, 0.0]
    """
    first, second = _without_noise(first), _without_noise(second)
    with np.errstate(invalid="ignore"):
        share = (first - second) / (np.abs(first) + np.abs(second))
    return np.where(np.isnan(share), 1.0 * (first > second) - (first < second), share)


def friedman(scores: Floats) -> tuple[float, float]:
    """The statistic, corrected for ties, and its p-value. Rows are instances, and columns three or more."""
    from scipy.stats import friedmanchisquare

    if (scores == scores[:, :1]).all():
        return 0.0, 1.0
    result = friedmanchisquare(*scores.T)
    return float(result.statistic), float(result.pvalue)


def wilcoxon(differences: Floats) -> float:
    """The two-sided p-value of the signed-rank test. Zero differences are dropped."""
    from scipy import stats

    differences = _without_noise(differences)
    differences = differences[differences != 0]
    if len(differences) == 0:
        return 1.0
    sizes = ranks(np.abs(differences))
    if len(set(sizes)) < len(sizes) <= 13:  # SciPy gets the same by listing 2ⁿ signings, at a second a pair.
        return _sign_flip_test(sizes, sizes[differences > 0].sum())
    return float(stats.wilcoxon(differences).pvalue)


def holm(p_values: Sequence[float], family: int | None = None) -> list[float]:
    """Holm's step-down adjustment, in the order given.

    In a larger ``family``, the tests not given count as p = 1, which errs on the safe side.

    >>> holm([0.04, 0.01, 0.03])
    [0.06, 0.03, 0.06]
    """
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    remaining = (family or len(order)) - np.arange(len(order))
    adjusted[order] = np.maximum.accumulate(np.asarray(p_values)[order] * remaining)
    return [min(float(value), 1.0) for value in adjusted]


def _sign_flip_test(sizes: Floats, positive: float) -> float:
    """The p-value over all ways to sign the ranks ``sizes``, counted by convolution in half ranks."""
    chances = np.ones(1)
    for step in np.rint(2 * sizes).astype(int):
        chances = (np.pad(chances, (0, step)) + np.pad(chances, (step, 0))) / 2
    observed = round(2 * positive)
    return min(1.0, 2 * float(min(chances[: observed + 1].sum(), chances[observed:].sum())))


def _without_noise(values: Floats) -> Floats:
    """Values that differ only through the order of a sum must tie."""
    return np.round(values, 12)

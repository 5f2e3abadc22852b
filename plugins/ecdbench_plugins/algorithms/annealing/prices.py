"""What it costs a walk to cross the problem's bounds."""

from typing import NamedTuple

from ecdbench import kernel
from ecdbench_plugins.algorithms.annealing.totals import Rules, Totals, gaps

STEP, LOWEST, HIGHEST = 1.25, 0.03, 1000.0


class Prices(NamedTuple):
    """Edges to pay for each unit by which a bound is crossed."""

    extremism: float
    spread: float
    size: float


@kernel
def fine(totals: Totals, rules: Rules, prices: Prices, size: float) -> float:
    """The sum due for a set. ``size`` scales its opinions' gaps, so that one node moves them by about 1."""
    extremism, spread, misfit = gaps(totals, rules)
    return (
        prices.extremism * _ramp(size * extremism)
        + prices.spread * _ramp(size * spread)
        + prices.size * max(misfit, 0.0)
    )


@kernel
def adjusted(prices: Prices, totals: Totals, rules: Rules, usual: float) -> Prices:
    """Each price a step up if its bound is broken and otherwise a step down, within reach of ``usual``."""
    extremism, spread, misfit = gaps(totals, rules)
    return Prices(
        _stepped(prices.extremism, extremism, usual),
        _stepped(prices.spread, spread, usual),
        _stepped(prices.size, misfit, usual),
    )


@kernel
def _stepped(price: float, gap: float, usual: float) -> float:
    return min(price * STEP, HIGHEST * usual) if gap > 0 else max(price / STEP, LOWEST * usual)


@kernel
def _ramp(excess: float) -> float:
    """max(0, 2·excess) with its corner rounded from −1 to 1, so that a set can slide along a bound."""
    bend = min(max(excess + 1, 0.0), 2.0)
    return 0.5 * bend * bend + 2 * max(excess - 1, 0.0)

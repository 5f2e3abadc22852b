"""A set's running sums, which give its conductance and its distance from validity in constant time."""

from typing import Any, NamedTuple

from ecdbench import Nodes, kernel

# Below the referee's allowance, so that what is valid here is valid there.
ROUNDING = 5e-11


class Rules(NamedTuple):
    """The problem as kernels read it. ``absolute`` measures spread by mad instead of variance.

    The two units are about what one node adds to a set's summed opinion and to its summed deviation.
    """

    max_spread: float
    min_extremism: float
    min_size: int
    max_size: int
    connected: bool
    absolute: bool
    opinion_unit: float
    spread_unit: float


class Totals(NamedTuple):
    """Sums over the members. Opinions count from the global mean, and deviations from ``anchor``.

    ``tilt`` is the number of members above the anchor less that below it.
    """

    size: float
    volume: float
    internal: float
    opinion: float
    deviation: float
    tilt: float
    anchor: float


@kernel
def empty(anchor: float) -> Totals:
    return Totals(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, anchor)


@kernel
def moved(totals: Totals, rules: Rules, cell: Any, sign: float, links: float) -> Totals:
    """The totals after a node with ``links`` edges to the members joins (``sign`` 1) or leaves (−1)."""
    offset = cell.opinion - totals.anchor
    return Totals(
        totals.size + sign,
        totals.volume + sign * cell.degree,
        totals.internal + sign * links,
        totals.opinion + sign * cell.opinion,
        totals.deviation + sign * (abs(offset) if rules.absolute else offset * offset),
        totals.tilt + sign * ((offset > 0) - (offset < 0)),
        totals.anchor,
    )


@kernel
def anchored(totals: Totals, rules: Rules, cells: Any, nodes: Nodes, count: int) -> Totals:
    """The totals summed afresh around the members' mean. The first ``count`` of ``nodes`` include them."""
    fresh = empty(totals.opinion / totals.size)
    for index in range(count):
        if cells[nodes[index]].rank:
            fresh = moved(fresh, rules, cells[nodes[index]], 1.0, 0.5 * cells[nodes[index]].links)
    return fresh


@kernel
def conductance(totals: Totals) -> float:
    return 1.0 - totals.internal / max(totals.volume, 1.0)


@kernel
def gaps(totals: Totals, rules: Rules) -> tuple[float, float, float]:
    """How far extremism, spread and size are beyond their bounds, in units; at most 0 within them.

    Mad is exact while no member lies between the anchor and the mean, and otherwise too low.
    """
    share = 1.0 / totals.size
    mean = totals.opinion * share
    drift = mean - totals.anchor
    spread = totals.deviation * share - drift * (totals.tilt * share if rules.absolute else drift)
    return (
        (rules.min_extremism - ROUNDING - abs(mean)) * (1.0 / rules.opinion_unit),
        (spread - rules.max_spread - ROUNDING) * (1.0 / rules.spread_unit),
        max(rules.min_size - totals.size, totals.size - rules.max_size),
    )


@kernel
def shortfall(totals: Totals, rules: Rules) -> float:
    """0 for a valid set, and more the further it is from one."""
    extremism, spread, size = gaps(totals, rules)
    misses = max(extremism, 0.0) + max(spread, 0.0) + 3 * max(size, 0.0) / rules.min_size
    return misses + (totals.internal == 0)


@kernel
def cost(totals: Totals, rules: Rules) -> float:
    """What the search minimises: a valid set's conductance, which is below 1, or 1 plus the shortfall."""
    missing = shortfall(totals, rules)
    return 1.0 + missing if missing > 0 else conductance(totals)

"""The best prefix of an expander's order."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ecdbench.core.components import Metric
from ecdbench.core.compute import kernel
from ecdbench.core.errors import ContractError
from ecdbench.core.model.arrays import Floats, Nodes, read_only
from ecdbench.core.model.group import Group
from ecdbench.core.model.network import Network
from ecdbench.core.model.problem import Problem
from ecdbench.core.referee.conditions import LEAST_SCALE, ROUNDING
from ecdbench.core.referee.connectivity import connected_order

# Prefixes share a direction down to this share of the longest one's size.
SHARED_DIRECTION = 0.9


@dataclass(frozen=True, eq=False)
class Prefix:
    """The start of an order of nodes. A detector may propose it as it is.

    Attributes:
        order: Node numbers.
        size: How many of them it holds.
        shortfall: 0 when they meet the problem's conditions. It grows with the distance from those.
    """

    order: Nodes
    size: int
    shortfall: float

    @property
    def nodes(self) -> Nodes:
        """The first ``size`` nodes of ``order``."""
        return self.order[: self.size]

    @property
    def valid(self) -> bool:
        """Whether they meet every condition of the problem."""
        return self.shortfall == 0


def best_prefix(
    order: Nodes, network: Network, problem: Problem, homogeneity: Metric, isolation: Metric
) -> Prefix:
    """The most isolated valid prefix, the longest of equals; without one, the nearest miss."""
    if len(order) == 0:
        return Prefix(order, 0, np.inf)
    if problem.connected:
        order = connected_order(network.graph, read_only(order, np.int32))
    group = Group(network, order[: problem.max_size])
    spreads, extremisms = spreads_and_extremisms(group, homogeneity)
    thresholds = problem.max_spread, problem.min_extremism, problem.min_size
    allowed, nearest, shortfall = _allowed_ends(spreads, extremisms, *thresholds)
    if len(allowed):  # Edges are the costly part, so they are counted only as far as opinions allow.
        group = group.prefix(int(allowed[-1]) + 1)
        allowed = allowed[group.prefix_internal[allowed] > 0]
    if len(allowed) == 0:
        return Prefix(order, nearest + 1, shortfall or 1.0)
    ends = allowed[::-1]
    isolations = _prefix_values(isolation, group)[ends]
    if network.space is None:
        return Prefix(order, int(ends[isolations.argmin()]) + 1, 0.0)
    for end in ends[np.argsort(isolations, kind="stable")].tolist():
        if homogeneity.value(group.prefix(end + 1)) <= problem.max_spread + ROUNDING:
            return Prefix(order, end + 1, 0.0)
    return Prefix(order, nearest + 1, 1.0)


def spreads_and_extremisms(group: Group, homogeneity: Metric) -> tuple[Floats, Floats]:
    """Of every prefix. With topics or categories the spreads are estimates, and the extremisms lower bounds.

    Each prefix then has a direction of its own, and to project on every one would take quadratic time. So a
    prefix borrows the direction of one that is slightly longer.
    """
    space = group.network.space
    if space is None:
        return _prefix_values(homogeneity, group), _running_distances(
            group.opinions, group.network.mean_opinion
        )
    spreads, extremisms = np.empty(len(group)), np.empty(len(group))
    size = len(group)
    while size:
        longer = group.prefix(size)
        direction = space.direction(longer.nodes)
        spreads[:size] = _prefix_values(homogeneity, longer)
        positions = space.project(longer.nodes, direction)
        extremisms[:size] = _running_distances(positions, float(space.centre @ direction))
        size = int(size * SHARED_DIRECTION)
    return spreads, extremisms


def _prefix_values(metric: Metric, group: Group) -> Floats:
    values = np.asarray(metric.prefix_values(group), dtype=np.float64)
    if values.shape != (len(group),):
        raise ContractError(f"the {metric.kind} metric gave shape {values.shape} for {len(group)} prefixes")
    return np.fmin(values, np.inf)  # A prefix whose value is undefined can never win.


@kernel
def _running_distances(opinions: Floats, global_mean: float) -> Floats:
    distances, total = np.empty(len(opinions)), 0.0
    for position in range(len(opinions)):
        total += opinions[position]
        distances[position] = abs(total / (position + 1) - global_mean)
    return distances


@kernel
def _allowed_ends(
    spreads: Floats, extremisms: Floats, max_spread: float, min_extremism: float, min_size: int
) -> tuple[NDArray[np.int64], int, float]:
    """The positions that end a prefix of allowed size and opinions; the nearest to one, and its shortfall."""
    allowed = np.empty(len(spreads), dtype=np.int64)
    count, nearest, least = 0, 0, np.inf
    for position in range(len(spreads)):
        extremism = extremisms[position]
        shortfall = max(spreads[position] - max_spread - ROUNDING, 0.0) / max(max_spread, LEAST_SCALE)
        shortfall += max(min_extremism - extremism - ROUNDING, 0.0) / max(min_extremism, LEAST_SCALE)
        shortfall += max(min_size - position - 1, 0) / min_size
        allowed[count] = position
        count += shortfall == 0
        if shortfall < least:
            nearest, least = position, shortfall
    return allowed[:count], nearest, least

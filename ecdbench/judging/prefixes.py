"""The best prefix of an expander's order."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ecdbench.errors import ContractError
from ecdbench.judging.conditions import excess
from ecdbench.judging.connectivity import connected_order
from ecdbench.model.arrays import Floats, Nodes
from ecdbench.model.group import Group

if TYPE_CHECKING:
    from ecdbench.interfaces import Metric
    from ecdbench.judging.task import Task


@dataclass(frozen=True, eq=False)
class Prefix:
    """The first ``size`` nodes of ``order``. A detector may propose it as it is.

    ``shortfall`` is 0 when they meet the problem's conditions, and grows with the distance from them.
    """

    order: Nodes
    size: int
    shortfall: float

    @property
    def nodes(self) -> Nodes:
        return self.order[: self.size]

    @property
    def valid(self) -> bool:
        return self.shortfall == 0


def best_prefix(task: Task, order: Nodes) -> Prefix:
    """The most isolated valid prefix, the longest of equals; without one, the nearest miss."""
    problem = task.problem
    if task.available is not None:
        order = order[task.available[order]]
    if len(order) == 0:
        return Prefix(order, 0, np.inf)
    whole = Group(task.network, order)
    if problem.connected and not _always_connected(whole):
        whole = Group(task.network, connected_order(task.network.graph, whole.nodes))
    group = whole if problem.max_size is None else whole.prefix(problem.max_size)

    sizes = np.arange(1, len(group) + 1)
    extremism = np.abs(np.cumsum(group.opinions) / sizes - task.network.mean_opinion)
    shortfalls = excess(_prefix_values(task.homogeneity, group), problem.max_spread)
    shortfalls += excess(-extremism, -problem.min_extremism)
    shortfalls[: problem.min_size] += 1 - sizes[: problem.min_size] / problem.min_size
    allowed = np.flatnonzero(shortfalls == 0)
    if len(allowed):
        group = group.prefix(int(allowed[-1]) + 1)
        allowed = allowed[group.prefix_internal[allowed] > 0]
    if len(allowed) == 0:
        nearest = int(np.argmin(shortfalls))
        return Prefix(whole.nodes, nearest + 1, float(shortfalls[nearest]) or 1.0)
    longest_first = allowed[::-1]
    best = longest_first[np.argmin(_prefix_values(task.isolation, group)[longest_first])]
    return Prefix(whole.nodes, int(best) + 1, 0.0)


def _always_connected(group: Group) -> bool:
    internal = group.prefix_internal
    return bool((internal[1:] > internal[:-1]).all())


def _prefix_values(metric: Metric, group: Group) -> Floats:
    values = np.asarray(metric.prefix_values(group), dtype=np.float64)
    if values.shape != (len(group),):
        raise ContractError(f"the {metric.kind} metric gave shape {values.shape} for {len(group)} prefixes")
    return np.fmin(values, np.inf)  # A prefix whose value is undefined can never win.

"""Bringing a set within the problem's bounds, at the loss of as few members as possible."""

from dataclasses import replace

import numpy as np

from ecdbench.core.model.arrays import Nodes, read_only
from ecdbench.core.model.chamber import Chamber
from ecdbench.core.model.group import Group
from ecdbench.core.model.links import firmness
from ecdbench.core.referee.conditions import ROUNDING
from ecdbench.core.referee.connectivity import connected_order, piece_labels
from ecdbench.core.referee.task import Task

# A group that has to lose more than this for its opinions is not a chamber that just breaks a bound.
MOST_LOST = 0.5
# Of those who agree, only so many may go to move the mean. The outer half of moderates is no chamber.
MOST_LOST_FOR_EXTREMISM = 0.25
MOST_TRIES = 8


def within_size(task: Task, group: Chamber) -> Chamber:
    """``group``, less its least sure members where it has more than ``max_size``."""
    if task.problem.max_size is None or group.size <= task.problem.max_size:
        return group
    sure = firmness(group.graph, group.nodes) if group.probabilities is None else group.probabilities
    order = read_only(group.nodes[np.argsort(-sure, kind="stable")], np.int32)
    if task.problem.connected:
        order = connected_order(group.graph, order)
    return _part(task, group, order[: task.problem.max_size])


def core_of(task: Task, group: Chamber) -> Chamber | None:
    """A valid set that holds at least half of ``group``, if one is found."""
    least, core = max((1 - MOST_LOST) * group.size, task.problem.min_size), group
    for _ in range(MOST_TRIES):
        if core.valid:
            return core
        nodes = _within_opinion_bounds(task, core.nodes, least)
        if task.problem.connected and len(nodes) >= least:
            labels = piece_labels(group.graph, read_only(nodes, np.int32))
            nodes = nodes[labels == np.bincount(labels).argmax()]
        if not least <= len(nodes) < core.size:
            return None
        core = _part(task, group, nodes)
    return None


def _part(task: Task, group: Chamber, nodes: Nodes) -> Chamber:
    part = task.judge(nodes)
    if group.probabilities is None:
        return part
    return replace(part, probabilities=group.probabilities[np.searchsorted(group.nodes, part.nodes)])


def _within_opinion_bounds(task: Task, nodes: Nodes, least: float) -> Nodes:
    """The most nodes around one opinion that meet both bounds. Equal opinions stay or go together.

    Of several such sets, the one that leans furthest in sum wins, so that the keenest are not cut first.
    """
    network, problem, whole = task.network, task.problem, Group(task.network, nodes)
    space = network.space
    overall = network.mean_opinion if space is None else space.centre @ space.direction(nodes)
    opinions = whole.opinions if space is None else space.project(nodes, space.direction(nodes))
    cores, most_alike = [], 0
    for centre in np.unique(np.quantile(opinions, (0, 0.25, 0.5, 0.75, 1))):
        order = np.argsort(distances := np.abs(opinions - centre), kind="stable")
        alike = np.asarray(task.homogeneity.prefix_values(Group(network, nodes[order]))) <= problem.max_spread
        alike &= np.diff(distances[order], append=np.inf) > ROUNDING
        means = np.cumsum(opinions[order]) / np.arange(1, len(nodes) + 1)
        allowed = alike & (np.abs(means - overall) >= problem.min_extremism)
        most_alike = max(most_alike, int(np.flatnonzero(alike).max(initial=-1)) + 1)
        cores.append(order[: np.flatnonzero(allowed).max(initial=-1) + 1])
    enough = [core for core in cores if len(core) >= max((1 - MOST_LOST_FOR_EXTREMISM) * most_alike, least)]
    return (
        nodes[np.sort(max(enough, key=lambda core: abs((opinions[core] - overall).sum())))]
        if enough
        else nodes[:0]
    )

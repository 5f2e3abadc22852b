"""Judging and ranking everything that a method proposes."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ecdbench.core.errors import ContractError
from ecdbench.core.model.arrays import Floats, Nodes, read_only
from ecdbench.core.model.chamber import Chamber
from ecdbench.core.referee.answers import node_array, probability_array
from ecdbench.core.referee.conditions import shortfall
from ecdbench.core.referee.connectivity import piece_labels
from ecdbench.core.referee.prefixes import Prefix
from ecdbench.core.referee.task import Task


@dataclass(frozen=True, eq=False)
class Membership:
    """A set that a detector proposes, with how sure it is of each member.

    It is taken for a group: whatever was asked, the referee tests it against chance and trims it.

    Attributes:
        nodes: Distinct node numbers.
        probabilities: For each of ``nodes``, the probability that it belongs to the set.
    """

    nodes: ArrayLike
    probabilities: ArrayLike


def judge_all(task: Task, candidates: Any) -> list[Chamber]:
    """``candidates``, judged and ranked. Where chambers must be connected, each piece is judged.

    Of the sets that are too small, only the largest is judged: there can be one for every node.
    """
    if not isinstance(candidates, Iterable) or isinstance(candidates, str | bytes):
        raise ContractError(f"expected a collection of node sets, got {candidates!r:.60}")
    judged = []
    largest_small: Nodes = read_only([], np.int32)
    for candidate in candidates:
        nodes, growth, probabilities = _unpack(task, candidate)
        if len(nodes) <= len(largest_small):
            continue
        for places in _pieces(task, nodes):
            piece = nodes[places]
            if len(piece) >= task.problem.min_size:
                sure = None if probabilities is None else probabilities[places][np.argsort(piece)]
                judged.append(replace(task.judge(piece), growth=growth, probabilities=sure))
            elif len(piece) > len(largest_small):
                largest_small = piece
    if len(largest_small):
        judged.append(task.judge(largest_small))
    return ranked(judged)


def ranked(judged: Iterable[Chamber]) -> list[Chamber]:
    """Valid sets by rising isolation, the larger of equals first; then the others by how far they miss."""
    return sorted(
        judged,
        key=lambda each: (not each.valid, shortfall(each.misses), each.isolation, -each.size * each.valid),
    )


def _unpack(task: Task, candidate: Any) -> tuple[Nodes, Nodes | None, Floats | None]:
    """A candidate's available nodes, growth order and probabilities. Its own figures are never read."""
    node_count = task.network.graph.node_count
    growth = probabilities = None
    if isinstance(candidate, int | np.integer):
        raise ContractError(f"expected a set of nodes, got the node {candidate}; return one set as [nodes]")
    if isinstance(candidate, Prefix):
        candidate, growth = candidate.nodes, node_array(candidate.order, node_count)
    elif isinstance(candidate, Chamber):
        candidate, growth, probabilities = candidate.nodes, candidate.growth, candidate.probabilities
    elif isinstance(candidate, Membership):
        candidate, probabilities = candidate.nodes, candidate.probabilities
    nodes = node_array(candidate, node_count)
    sure = None if probabilities is None else probability_array(probabilities, len(nodes))
    if task.available is None or (kept := task.available[nodes]).all():
        return nodes, growth, sure
    return read_only(nodes[kept], np.int32), None, None if sure is None else sure[kept]


def _pieces(task: Task, nodes: Nodes) -> Iterator[Any]:
    """For each piece to be judged, an index into ``nodes``."""
    labels = piece_labels(task.network.graph, nodes) if task.problem.connected else None
    if labels is None or not labels.any():
        yield slice(None)
    else:
        yield from np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])

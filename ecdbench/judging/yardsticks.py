"""Figures to hold a result against: the singleton baseline, and a source's known chambers."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ecdbench.judging.conditions import ROUNDING
from ecdbench.model.arrays import Nodes
from ecdbench.model.network import Network
from ecdbench.model.problem import Problem


def singleton_baseline(network: Network, problem: Problem, *, positive: bool = False) -> int | None:
    """The least out-degree among the nodes that are extreme enough on their own; None without any.

    ``positive`` passes over nodes without out-edges, as the cap of the paper's mean must.
    """
    extreme = np.abs(network.opinions - network.mean_opinion) >= problem.min_extremism - ROUNDING
    degrees = network.graph.out_degrees[extreme]
    degrees = degrees[degrees > 0] if positive else degrees
    return int(degrees.min()) if len(degrees) else None


@dataclass(frozen=True)
class Recovery:
    """How well a set matches a known chamber."""

    precision: float
    recall: float
    f1: float


def recovery(nodes: Nodes, truth: Sequence[Nodes]) -> Recovery:
    """The match with the known chamber that gives the best F1. An empty set scores 0."""
    best = Recovery(0.0, 0.0, 0.0)
    for known in truth:
        shared = len(np.intersect1d(nodes, known))
        if shared and (f1 := 2 * shared / (len(nodes) + len(known))) > best.f1:
            best = Recovery(shared / len(nodes), shared / len(known), f1)
    return best

"""Opinions that turn some of a graph's groups into chambers."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from ecdbench import Dataset, Graph, Nodes, Skipped, parameter

LEAST_SIZE = 20
# A larger chamber would pull the global mean so far towards its own that it might not be extreme.
LARGEST_SHARE = 0.15
LEANINGS, GROUP_SD = (0.55, 0.8), 0.15
MODERATE_SHARE, BACKGROUND_RANGE = 1 / 3, 0.9


def moderate_share() -> float:
    return parameter(
        MODERATE_SHARE,
        "share of the other groups that agree on a moderate opinion",
        at_least=0,
        at_most=1,
        added=True,
    )


def plant_chambers(
    graph: Graph, groups: Sequence[Nodes], count: int, rng: Generator, moderate: float = MODERATE_SHARE
) -> Dataset:
    """``count`` of the disjoint ``groups``, each cut to its largest connected piece, become chambers.

    A share of the others are as like-minded, but moderate. All other opinions are uniform, so one side of the
    background is as wide as a chamber may be, and only the graph tells them apart.
    """
    pieces, largest = largest_pieces(graph, groups), int(LARGEST_SHARE * graph.node_count)
    suitable = [number for number, piece in enumerate(pieces) if LEAST_SIZE <= len(piece) <= largest]
    if len(suitable) < count:
        raise Skipped(
            f"source.chambers is {count}, but only {len(suitable)} groups have a connected piece of "
            f"{LEAST_SIZE} nodes or more and at most {LARGEST_SHARE:.0%} of the graph"
        )
    chosen = rng.choice(suitable, count, replace=False).tolist()
    opinions = rng.uniform(-BACKGROUND_RANGE, BACKGROUND_RANGE, graph.node_count)
    others = rng.permutation(np.setdiff1d(np.arange(len(groups)), chosen))
    moderates = others[: round(moderate * len(others))]
    for number in moderates:
        opinions[groups[number]] = rng.normal(0, GROUP_SD, len(groups[number]))
    chambers, tilt = tuple(pieces[number] for number in chosen), rng.choice([-1.0, 1.0])
    for chamber in chambers:
        # Each takes the lighter side, which keeps the global mean near 0.
        leaning = -np.copysign(rng.uniform(*LEANINGS), tilt)
        opinions[chamber] = rng.normal(leaning, GROUP_SD, len(chamber))
        tilt += leaning * len(chamber)
    like_minded = tuple(pieces[number] for number in moderates if len(pieces[number]) >= LEAST_SIZE)
    return Dataset(
        graph, np.clip(opinions, -1, 1), chambers, no_chambers=not chambers, like_minded=like_minded
    )


def largest_pieces(graph: Graph, groups: Sequence[Nodes]) -> tuple[Nodes, ...]:
    """The largest weakly connected piece of each of the disjoint ``groups``.

    >>> path = Graph.from_edges([0, 1, 2], [1, 2, 3])
    >>> [piece.tolist() for piece in largest_pieces(path, [np.array([0, 2, 3]), np.array([1])])]
    [[2, 3], [1]]
    """
    from scipy.sparse.csgraph import connected_components

    group_of = np.full(graph.node_count, -1, dtype=np.int32)
    for number, group in enumerate(groups):
        group_of[group] = number
    sources, targets = graph.edges()
    inside = group_of[sources] == group_of[targets]
    inner = Graph.from_edges(sources[inside], targets[inside], node_count=graph.node_count)
    piece_of = connected_components(inner.to_scipy(), directed=False)[1]
    sizes = np.bincount(piece_of)[piece_of]
    largest = (piece_of[group[np.argmax(sizes[group])]] if len(group) else -1 for group in groups)
    return tuple(group[piece_of[group] == piece] for group, piece in zip(groups, largest, strict=True))

"""The part of a network that is drawn: a set, its neighbours, and the edges among them."""

from collections import deque
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from ecdbench.core.model.arrays import Floats, Mask, Nodes
from ecdbench.core.model.chamber import Chamber
from ecdbench.report.network.nodes import edges_from, links_at
from ecdbench.report.network.thinning import Pairs, Thinned, thinned

MOST_MEMBERS = 500
MOST_NEIGHBOURS = 300
MOST_ADDED = 500
LEAKS_LISTED = 10
BRANCHES = 3


@dataclass(frozen=True)
class Leak:
    """A member, and how many of its out-edges, or how much of their weight, leave the set and stay in it."""

    node: int
    leaving: float
    staying: float


@dataclass(frozen=True)
class Neighbourhood:
    """``nodes`` holds ``member_count`` members and then neighbours. ``edges`` are pairs of positions in it.

    ``neighbour_total`` is the number of neighbours before they were thinned.
    """

    nodes: Nodes
    member_count: int
    edges: Thinned
    neighbour_total: int
    leaks: list[Leak]


def neighbourhood_of(chamber: Chamber) -> Neighbourhood:
    """It costs the members' edges, and is the same every time."""
    graph, rng = chamber.graph, np.random.default_rng(0)
    inside = np.zeros(graph.node_count, dtype=bool)
    inside[chamber.nodes] = True
    leaks = _leaks(chamber, inside)
    members = _sample(chamber, inside, [leak.node for leak in leaks], rng)

    around = links_at(graph, members)
    outsiders = np.unique(around.others[~inside[around.others]])
    links = np.bincount(around.others, around.weights)[outsiders]
    # Without weights they are drawn in proportion to their links, so that hubs do not stand for all.
    # Those that an edge leaves to come first, and a small set is not buried under its neighbours.
    is_target = np.isin(outsiders, edges_from(graph, members).others)
    room = min(MOST_NEIGHBOURS, max(2 * len(members), 60))
    turns = -links if graph.weighted else rng.exponential(size=len(links)) / links
    nodes = np.concatenate([members, outsiders[np.lexsort((turns, ~is_target))[:room]]]).astype(np.int32)

    position = np.full(graph.node_count, -1)
    position[nodes] = np.arange(len(nodes))
    owners, targets, weights = edges_from(graph, nodes)
    among = position[targets] > (-1 if graph.directed else owners)
    edges, weights = np.column_stack([owners, position[targets]])[among], weights[among]
    drawn = thinned(edges, weights if graph.weighted else None)
    if graph.weighted and len(drawn.drawn) < len(edges):
        drawn = _with_leaving(drawn, edges, weights, len(members), rng)

    everyone_around = np.zeros(graph.node_count, dtype=bool)
    everyone_around[links_at(graph, chamber.nodes).others] = True
    return Neighbourhood(nodes, len(members), drawn, int((everyone_around & ~inside).sum()), leaks)


def _with_leaving(
    drawn: Thinned, edges: Pairs, weights: Floats, member_count: int, rng: Generator
) -> Thinned:
    """More edges that leave, until they have their weight's share of the members' lines.

    A set's heaviest ties lie inside it, and alone they would show it as sealed.
    """

    def inside_and_leaving(pairs: Pairs) -> tuple[Mask, Mask]:
        from_member, to_member = (pairs < member_count).T
        return from_member & to_member, from_member & ~to_member

    inside, leaving = inside_and_leaving(edges)
    lines_inside, lines_leaving = (int(lines.sum()) for lines in inside_and_leaving(drawn.drawn))
    due = lines_inside * weights[leaving].sum() / (weights[inside].sum() or 1) - lines_leaving
    side = edges.max() + 1
    hidden = np.flatnonzero(leaving & ~np.isin(edges @ (side, 1), drawn.drawn @ (side, 1)))
    by_weight = hidden[np.argsort(rng.exponential(size=len(hidden)) / weights[hidden])]
    added = edges[by_weight[: round(np.clip(due, 0, MOST_ADDED))]]
    return replace(drawn, drawn=np.concatenate([drawn.drawn, added]))


def _leaks(chamber: Chamber, inside: Mask) -> list[Leak]:
    """The members with the most that leaves, most first."""
    owners, targets, weights = edges_from(chamber.graph, chamber.nodes)
    leaving, staying = (
        np.bincount(owners[chosen], weights[chosen], chamber.size)
        for chosen in (~inside[targets], inside[targets])
    )
    return [
        Leak(int(chamber.nodes[member]), float(leaving[member]), float(staying[member]))
        for member in np.argsort(-leaving, kind="stable")[:LEAKS_LISTED]
        if leaving[member]
    ]


def _sample(chamber: Chamber, inside: Mask, starts: list[int], rng: Generator) -> Nodes:
    """All members, or a sample that spreads along edges: a uniform one would have next to none."""
    if chamber.size <= MOST_MEMBERS:
        return chamber.nodes
    taken = dict.fromkeys(starts)
    waiting = deque(starts)
    restarts = iter(rng.permutation(chamber.nodes))
    while len(taken) < MOST_MEMBERS:
        node = waiting.popleft() if waiting else int(next(restarts))
        taken[node] = None
        around = np.unique(links_at(chamber.graph, np.array([node], dtype=np.int32)).others)
        shuffled = rng.permutation(around[inside[around]])[: MOST_MEMBERS + BRANCHES].tolist()
        fresh = [other for other in shuffled if other not in taken][:BRANCHES]
        taken |= dict.fromkeys(fresh)
        waiting += fresh
    return np.array(list(taken)[:MOST_MEMBERS], dtype=np.int32)

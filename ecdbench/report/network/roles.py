"""Who is at the centre of a set, and who lives in it without sharing its view."""

from dataclasses import dataclass

import numpy as np

from ecdbench.core.model.arrays import Floats, Mask, Nodes
from ecdbench.core.model.chamber import Chamber
from ecdbench.core.model.network import Network
from ecdbench.core.referee.conditions import ROUNDING
from ecdbench.report.network.nodes import links_at

LISTED = 10


@dataclass(frozen=True)
class Person:
    """A node, with its links to the set's members and all its links; their weight, in a weighted graph."""

    node: int
    inside: float
    links: float
    is_member: bool


@dataclass(frozen=True)
class Roles:
    """``members`` come the most probable first, then the best linked. ``probabilities`` follow them."""

    members: Nodes
    probabilities: Floats | None
    central: list[Person]
    dissenters: list[Person]
    dissenter_count: int


def roles_in(network: Network, chamber: Chamber) -> Roles:
    """A dissenter is a member, or has most of its links to members, and leans the other way."""
    graph, members = network.graph, chamber.nodes

    def all_links(nodes: Nodes) -> Floats:
        edges = links_at(graph, nodes)
        return np.bincount(edges.owners, edges.weights, len(nodes)).astype(np.float64)

    def best_linked(nodes: Nodes) -> list[Person]:
        best = nodes[np.argsort(-inside[nodes], kind="stable")[:LISTED]]
        figures = zip(best.tolist(), all_links(best).tolist(), strict=True)
        return [Person(node, float(inside[node]), links, is_member[node]) for node, links in figures]

    inside = np.bincount(*links_at(graph, members)[1:], graph.node_count)
    is_member = np.zeros(graph.node_count, dtype=bool)
    is_member[members] = True
    near = np.flatnonzero(_dissenting(network, chamber) & (is_member | (inside > 0))).astype(np.int32)
    dissenters = near[is_member[near] | (2 * inside[near] > all_links(near))]

    given = chamber.probabilities
    order = np.lexsort((-inside[members],) if given is None else (-inside[members], -given.round(2)))
    probabilities = None if given is None else given[order]
    return Roles(
        members[order], probabilities, best_linked(members), best_linked(dissenters), len(dissenters)
    )


def _dissenting(network: Network, chamber: Chamber) -> Mask:
    """The nodes whose observed opinion lies across everyone's mean, and nearer the outsiders' than the set's.

    The second condition matters for a majority, whose own moderates lie across the mean that it sets.
    """
    space = network.space
    if space is None:
        offsets = np.sign(chamber.mean_opinion - network.mean_opinion) * network.opinions
    else:
        offsets = space.project(slice(None), space.direction(chamber.nodes))
    offsets = offsets - offsets.mean()
    own = offsets[chamber.nodes].mean()
    outsiders = -own * chamber.size / max(len(offsets) - chamber.size, 1)
    dissenting: Mask = offsets < min((own + outsiders) / 2, -ROUNDING)
    return dissenting if network.observed is None else dissenting & network.observed

"""Opinions in the two forms that the measures take: as coordinates, and as sides."""

import math

import numpy as np

from ecdbench import Categories, Floats, Network, Nodes, Skipped, Topics

EVERYTHING = frozenset({"weights", "topics", "categories"})
# Each topic or category takes a linear solve.
MOST_SOLVES = 32


def coordinates(network: Network) -> list[Floats]:
    """The nodes' positions along each axis. A measure that sums squares over them is the same on any axes."""
    space = network.space
    if isinstance(space, Topics):
        varied = np.flatnonzero(np.ptp(space.values, axis=0))
        require_few(len(varied), space.kind)
        return [space.values[:, topic] for topic in varied]
    if isinstance(space, Categories):
        used = np.flatnonzero(space.counts(slice(None)))
        require_few(len(used), space.kind)
        return [math.sqrt(2) * ((space.codes == code) - space.known / len(used)) for code in used]
    return [network.opinions]


def sides_of(network: Network, nodes: Nodes | slice, fewest: int, where: str) -> Nodes:
    """The side of each of ``nodes``, counted from 0, or −1 for none.

    The sides are the opinions' two signs, or the categories that have at least ``fewest`` of ``nodes``.
    """
    space = network.space
    if isinstance(space, Categories):
        large = space.counts(nodes) >= fewest
        if large.sum() < 2:
            raise Skipped(f"{where} lacks two categories of at least {fewest} nodes")
        return np.append(np.where(large, np.cumsum(large) - 1, -1), -1).astype(np.int32)[space.codes[nodes]]
    negative, positive = network.opinions[nodes] < 0, network.opinions[nodes] > 0
    for name, side in (("negative", negative), ("positive", positive)):
        if (size := np.count_nonzero(side)) < fewest:
            raise Skipped(f"{where} has {size} on the {name} side, and it takes {fewest} nodes")
    return np.asarray(negative + 2 * positive.astype(np.int32) - 1, dtype=np.int32)


def require_few(count: int, kind: str) -> None:
    if count > MOST_SOLVES:
        raise Skipped(
            f"each of the {count:,} {kind} would take a linear solve, and the limit is {MOST_SOLVES}"
        )

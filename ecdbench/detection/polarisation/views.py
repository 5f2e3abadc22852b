"""The part of a network that a test may rest on, and the axis along which several topics divide it."""

from weakref import WeakKeyDictionary

import numpy as np

from ecdbench.core.errors import Skipped
from ecdbench.core.model.arrays import Floats
from ecdbench.core.model.network import Network
from ecdbench.core.model.propagation import propagated
from ecdbench.core.model.spaces import Categories, Topics
from ecdbench.detection.shuffling import was_propagated

# An axis with less than this share of the largest variance holds only rounding.
NO_VARIANCE = 1e-10
# That of two camps 0.5 apart. Added to every axis, it keeps a faint difference from being the divide.
MILD_VARIANCE = 0.0625

# Two of the verdict's figures need it on each shuffle.
_directions: WeakKeyDictionary[Network, Floats] = WeakKeyDictionary()


def tested_part(network: Network) -> Network | None:
    """The nodes with an opinion, given or propagated, that have an edge to another; None without any."""
    graph, observed, is_propagated = network.graph, network.observed, was_propagated(network)
    kept = graph.linked.copy()
    if observed is not None and is_propagated:
        kept &= ~np.isnan(propagated(graph, np.where(observed, 0.0, np.nan)))
    elif observed is not None:
        kept[:] = False
        kept[observed] = graph.subgraph(np.flatnonzero(observed)).linked
    if not kept.any():
        return None
    if kept.all():
        return network
    part = network.subnetwork(np.flatnonzero(kept))
    space = part.space
    if isinstance(space, Topics) and space.observed is not None and not is_propagated:
        space = Topics(space.names, np.where(space.observed, space.values, np.nan))
    return part if space is None else part.with_opinions(space)


def dimensions(network: Network) -> int:
    """The number of axes that the opinions span, and at least 1."""
    space = network.space
    if isinstance(space, Categories):
        return max(int(np.count_nonzero(space.counts(slice(None)))) - 1, 1)
    return max(len(_spanning_axes(space)[0]), 1) if isinstance(space, Topics) else 1


def dividing_direction(network: Network, topics: Topics) -> Floats:
    """The unit vector along which neighbours' opinions correlate most.

    The principal axis would not do: people may differ most on a topic that does not divide the network.
    """
    if (direction := _directions.get(network)) is not None:
        return direction
    centred = topics.values - topics.centre
    variances, axes = _spanning_axes(topics)
    if axes.size == 0:
        raise Skipped("all nodes have the same opinions")
    axes = axes / np.sqrt(variances + MILD_VARIANCE)
    products = axes.T @ (centred.T @ (network.graph.to_scipy() @ centred)) @ axes
    direction = axes @ np.linalg.eigh(products + products.T)[1][:, -1]
    direction /= np.linalg.norm(direction) * np.sign(direction[np.abs(direction).argmax()])
    _directions[network] = direction
    return np.asarray(direction)


def along_divide(network: Network) -> Network:
    """Topics as one opinion, along their dividing direction. Any other network stays as it is.

    A node is left out if the topics that it gave make up less than half of that direction.
    """
    topics = network.space
    if not isinstance(topics, Topics):
        return network
    direction = dividing_direction(network, topics)
    positions = topics.values @ direction
    line = network.with_opinions(positions / max(np.abs(positions).max(), 1), network.observed)
    if topics.observed is None or was_propagated(network):
        return line
    placed = topics.observed @ direction**2 >= 0.5
    return line.subnetwork(np.flatnonzero(placed)) if placed.any() else line


def _spanning_axes(topics: Topics) -> tuple[Floats, Floats]:
    """The variances along the principal axes that have any, and those axes as columns."""
    centred = topics.values - topics.values[0]  # First, so that a constant topic keeps no rounding.
    centred -= centred.mean(axis=0)
    variances, axes = np.linalg.eigh(centred.T @ centred / len(centred))
    kept = variances > NO_VARIANCE * variances[-1]
    return variances[kept], axes[:, kept]

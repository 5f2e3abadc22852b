"""A network with its opinions placed at random."""

import numpy as np
from numpy.random import Generator

from ecdbench.core.model.network import Network
from ecdbench.core.model.propagation import propagated
from ecdbench.core.model.spaces import Topics


def shuffled(network: Network, rng: Generator, *, linked_only: bool = False) -> Network:
    """Permute the observed opinions among their nodes, and fill in the others again.

    Propagated opinions follow the graph by construction, so a shuffle of them too would make any network
    look polarised. A node's topics move together, and the edges keep their weights.

    A test sets ``linked_only``, which leaves the nodes without edges as they are. If those lean one way, the
    others lean the other way together, and a shuffle of everyone would make that look like a chamber.
    """
    graph, observed = network.graph, network.observed
    movable = np.ones(graph.node_count, dtype=bool) if observed is None else observed
    places = np.flatnonzero(movable & graph.linked if linked_only else movable)
    origins = np.arange(graph.node_count)
    origins[places] = rng.permutation(places)
    if network.space is not None:
        space = network.space.take(origins)
        return network.with_opinions(_refilled(network, space) if isinstance(space, Topics) else space)
    opinions = network.opinions[origins]
    if observed is not None and was_propagated(network):
        opinions = np.nan_to_num(propagated(graph, np.where(observed, opinions, np.nan)))
    return network.with_opinions(opinions, observed)


def was_propagated(network: Network) -> bool:
    """Whether missing opinions were filled in from the neighbours, and not with one value for all."""
    space = network.space
    if space is None:
        return network.observed is not None and bool(network.opinions[~network.observed].any())
    if not isinstance(space, Topics) or space.observed is None:
        return False
    filled = np.ma.masked_array(space.values, space.observed)
    return bool((filled.max(axis=0) > filled.min(axis=0)).filled(False).any())


def _refilled(network: Network, topics: Topics) -> Topics:
    if topics.observed is None or not was_propagated(network):
        return topics
    given = np.where(topics.observed, topics.values, np.nan)
    columns = [propagated(network.graph, column) for column in given.T]
    return Topics(topics.names, np.column_stack(columns), topics.observed)

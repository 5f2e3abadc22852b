"""No copy of a graph, a network or a dataset drops a field. A new field fails here until it is filled in."""

import pickle
from dataclasses import fields

import numpy as np
import pytest

from ecdbench import Dataset, Graph, Network, Topics
from ecdbench.core.model.null_models import rewired
from ecdbench.detection.shuffling import shuffled
from tests.support.networks import rich_network

NETWORK = rich_network()
GRAPH = NETWORK.graph
SETS = {name: (np.arange(5, 30),) for name in ("truth", "unscored", "groups", "like_minded")}
DATASET = Dataset.from_network(NETWORK, block_count=3, appearances=np.c_[np.zeros(60), range(60)], **SETS)
KEPT = np.arange(59, 9, -1)


def empty_fields(holder):
    values = {each.name: getattr(holder, each.name) for each in fields(holder)}
    empty = {
        name for name, value in values.items() if value is None or (isinstance(value, tuple) and not value)
    }
    return empty if isinstance(holder, Graph) else empty | empty_fields(holder.graph)


COPIES = {
    "the dataset itself": lambda: DATASET,
    "subgraph": lambda: GRAPH.subgraph(KEPT),
    "undirected": GRAPH.undirected,
    "reversed": GRAPH.reversed,
    "rewired": lambda: rewired(GRAPH, np.random.default_rng(0)),
    "with_graph": lambda: NETWORK.with_graph(GRAPH.reversed()),
    "with_opinions": lambda: NETWORK.with_opinions(NETWORK.space),
    "subnetwork": lambda: NETWORK.subnetwork(KEPT),
    "shuffled": lambda: shuffled(NETWORK, np.random.default_rng(0)),
    "network": DATASET.network,
    "subset": lambda: DATASET.subset(KEPT),
    "pickled network": lambda: pickle.loads(pickle.dumps(NETWORK)),
    "pickled dataset": lambda: pickle.loads(pickle.dumps(DATASET)),
}


@pytest.mark.parametrize("name", COPIES)
def test_a_copy_has_every_field(name):
    assert empty_fields(COPIES[name]()) == set()


def test_the_plain_network_lacks_only_weights_and_space():
    assert empty_fields(NETWORK.plain()) == {"out_weights", "in_weights", "space"}
    assert NETWORK.without(["topics"]).features == ("weights",)
    assert NETWORK.without(["categories"]) is NETWORK


def test_a_subset_renumbers_all_that_goes_by_node():
    subset = DATASET.subset(KEPT)
    assert list(subset.graph.ids) == KEPT.tolist()
    assert subset.labels[0] == "user 59"
    np.testing.assert_array_equal(
        subset.graph.to_scipy().toarray(), GRAPH.to_scipy().toarray()[KEPT][:, KEPT]
    )
    np.testing.assert_array_equal(subset.space.values, NETWORK.space.values[KEPT])
    np.testing.assert_array_equal(subset.space.observed, NETWORK.space.observed[KEPT])
    np.testing.assert_array_equal(subset.observed, NETWORK.observed[KEPT])
    for name in SETS:
        assert sorted(KEPT[getattr(subset, name)[0]]) == list(range(10, 30))


def test_a_shuffle_moves_whole_rows_among_the_observed_and_a_test_s_among_the_linked():
    values = np.column_stack([np.linspace(-1, 1, 20), np.linspace(1, -1, 20)])
    values[0] = np.nan
    graph = Graph.from_edges(range(9), range(1, 10), node_count=20)
    network = Network.from_space(graph, Topics("ab", values))
    for linked_only in (False, True):
        moved = shuffled(network, np.random.default_rng(0), linked_only=linked_only).space
        assert sorted(moved.values[1:].tolist()) == values[1:].tolist() != moved.values[1:].tolist()
        assert not moved.known[0]
        assert (moved.values[10:] == values[10:]).all() == linked_only

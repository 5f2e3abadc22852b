"""Weighted graphs, and the weight that leaves a group."""

import networkx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from ecdbench import Graph, Group, InputError, Network
from ecdbench.core.model.null_models import rewired
from tests.support.networks import networks, rich_network


def dense(graph):
    return graph.to_scipy().toarray()


def test_repeated_rows_add_up_and_loops_and_zeros_are_no_edges():
    rows = {"sources": [0, 0, 1, 2, 2], "targets": [1, 1, 0, 2, 0], "weights": [1, 2, 5, 9, 0]}
    graph = Graph.from_edges(**rows)
    assert (graph.out_weights.tolist(), graph.in_weights.tolist()) == ([3, 5], [5, 3])
    assert graph.undirected().out_weights.tolist() == [8, 8]
    assert Graph.from_edges(**rows, directed=False).out_weights.tolist() == [8, 8]
    assert graph.undirected(opposite="max").out_weights.tolist() == [5, 5]


@pytest.mark.parametrize("directed", [False, True])
def test_weights_come_back_from_each_library_only_when_asked(directed):
    graph = rich_network(directed=directed).graph
    for build, theirs in (
        (Graph.from_networkx, graph.to_networkx()),
        (Graph.from_igraph, graph.to_igraph()),
        (lambda matrix, **asked: Graph.from_scipy(matrix, directed=directed, **asked), graph.to_scipy()),
    ):
        np.testing.assert_array_equal(dense(build(theirs, weighted=True)), dense(graph))
        assert not build(theirs).weighted
    np.testing.assert_array_equal(dense(graph.reversed()), dense(graph).T)
    np.testing.assert_array_equal(dense(graph.with_weights(graph.out_weights)), dense(graph))


def test_a_triangular_matrix_gives_the_weights_that_its_symmetric_one_does():
    graph = rich_network(directed=False).graph
    half = Graph.from_scipy(sparse.tril(graph.to_scipy()), directed=False, weighted=True)
    np.testing.assert_array_equal(dense(half), dense(graph))


@pytest.mark.parametrize(
    ("weight", "cause"), [(-1, "weight -1"), (None, "no weight"), (np.inf, "weight inf")]
)
def test_a_weight_that_cannot_be_used_is_named(weight, cause):
    with pytest.raises(InputError, match=f"from 'a' to 'b' has (the )?{cause}.*--min-weight"):
        Graph.from_networkx(networkx.Graph([("a", "b", {"weight": weight})]), weighted=True)


@given(networks(min_nodes=4), st.integers(0, 999))
def test_each_prefix_has_the_weights_of_the_definition(network, seed):
    rng = np.random.default_rng(seed)
    graph = network.graph.with_weights(rng.lognormal(size=network.graph.edge_count))
    order, weights = rng.permutation(graph.node_count)[:-1], dense(graph)
    group = Group(network.with_graph(graph), order)
    for size in range(1, len(order) + 1):
        inside = np.isin(np.arange(graph.node_count), order[:size])
        expected = weights[inside][:, ~inside].sum(), weights[inside][:, inside].sum()
        found = group.prefix_cut_weight[size - 1], group.prefix_internal_weight[size - 1]
        assert found == pytest.approx(expected, rel=1e-9, abs=0)


def test_heavy_inner_edges_do_not_hide_a_light_cut():
    graph = Graph.from_edges([0, 1], [1, 2], directed=False, weights=[1e18, 0.1])
    assert Group(Network(graph, np.zeros(3)), [0, 1]).cut_weight == 0.1


def test_rewiring_moves_the_edges_with_their_weights():
    graph = rich_network().graph
    other = rewired(graph, np.random.default_rng(0))
    assert sorted(other.out_weights) == sorted(graph.out_weights)
    assert dense(other).sum(axis=1) == pytest.approx(dense(graph).sum(axis=1))
    assert (other.out_nodes != graph.out_nodes).mean() > 0.5

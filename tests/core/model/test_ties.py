import networkx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from ecdbench import Graph, Ties
from ecdbench.core.model import louvain
from tests.support.networks import networks
from tests.support.ties import dense


@st.composite
def labelled_ties(draw):
    graph, rng = draw(networks(min_nodes=6)).graph, np.random.default_rng(draw(st.integers(0, 2**32)))
    assume(graph.edge_count)
    ties = Ties.of(graph.with_weights(rng.lognormal(size=graph.edge_count)) if draw(st.booleans()) else graph)
    return ties, np.unique(rng.integers(5, size=len(ties.nodes)), return_inverse=True)[1].astype(np.int32)


@given(networks())
def test_ties_join_the_nodes_that_have_an_edge_either_way(network):
    graph = network.graph
    edges = graph.to_scipy().toarray()[np.ix_(graph.linked, graph.linked)]
    assert (dense(Ties.of(graph)) == np.maximum(edges, edges.T)).all()


@given(labelled_ties(), st.sampled_from([1, 2]))
def test_inside_and_between_follow_their_definitions(labelled, step):
    ties, labels = labelled[0], step * (labelled[1] + step - 1)  # A step of 2 leaves numbers unused.
    matrix, members = dense(ties), np.eye(labels.max() + 1)[labels]
    assert ties.inside(labels) == pytest.approx((matrix * (labels[:, None] == labels)).sum(1))
    among = members.T @ matrix @ members
    assert ties.between(labels).toarray() == pytest.approx(among - np.diag(among.diagonal()), rel=1e-5)


@given(labelled_ties(), st.sampled_from([0.6, 1.0, 2.0]))
def test_moves_follow_their_definition(labelled, resolution):
    ties, first = labelled
    matrix, labels, waiting = dense(ties), first.copy(), set(range(len(first)))
    degrees, order = matrix.sum(0), np.random.default_rng(0).permutation(len(first) + 1)
    for node in np.tile(order[order < len(first)], louvain.SWEEPS):
        if node in waiting:
            waiting.remove(node)
            surplus = matrix[node] - resolution * degrees[node] * degrees / degrees.sum()
            surplus[node] = 0
            own = labels[node]
            choices = dict.fromkeys([own, *labels[matrix[node] > 0]])
            labels[node] = max(choices, key=lambda label: round(surplus[labels == label].sum(), 8))
            if labels[node] != own:
                waiting |= set(np.flatnonzero((matrix[node] > 0) & (labels != labels[node])))
    moved = louvain._moved(
        (ties.start, ties.others, ties.strengths),
        degrees,
        first,
        resolution,
        np.random.default_rng(0),
        louvain.SWEEPS,
    )
    assert moved.tolist() == np.unique(labels, return_inverse=True)[1].tolist()


def test_the_level_that_saves_most_is_the_true_one_at_any_scale():
    for count, size in ((40, 8), (2, 160)):
        graph = networkx.planted_partition_graph(count, size, min(8 / size, 1), 0.002, seed=0)
        ties = Ties.of(Graph.from_networkx(graph))
        best = ties.levels[np.argmax(ties.savings)]
        assert len(set(zip(best, ties.nodes // size, strict=True))) == best.max() + 1 == count

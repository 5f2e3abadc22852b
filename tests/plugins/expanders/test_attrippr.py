import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ecdbench import Graph, Network
from ecdbench_plugins.expanders.attrippr import AttriPpr
from tests.support.networks import networks
from tests.support.plain_jecho import PlainNetwork, attributed_pagerank

RNG = np.random.default_rng(0)


def exact_ranks(network, seed):
    return attributed_pagerank(PlainNetwork(network), np.eye(network.graph.node_count)[seed])


@given(networks(), st.sampled_from([1e-13, 1e-7, 1e-4]))
def test_ranks_are_within_the_stated_bound_of_the_fixed_point(network, tolerance):
    count = network.graph.node_count
    expander = AttriPpr(tolerance=tolerance)
    rank_from = expander.ranker(network, count)
    bound = tolerance * network.graph.edge_count / (1 - expander.damping) ** 2
    for seed in range(min(count, 3)):
        nodes, ranks = rank_from(seed)
        assert sorted(nodes) == list(range(count))
        assert np.abs(ranks - exact_ranks(network, seed)[nodes]).sum() <= bound + 1e-9


@given(networks(), st.integers(1, 35))
def test_the_order_is_the_seed_and_then_the_top_ranks(network, limit):
    scores = np.ones(network.graph.node_count)
    order = AttriPpr(same_sign=False, tolerance=1e-13).expand(network, 0, scores, limit, RNG)
    ranks = exact_ranks(network, 0)
    assert order[0] == 0
    assert ranks[order[1:]] == pytest.approx(np.sort(ranks[1:])[::-1][: limit - 1], abs=1e-9)
    signs = np.sign(network.opinions)
    one_sided = AttriPpr(tolerance=1e-13).expand(network, 0, scores, limit, RNG)
    assert one_sided.tolist() == [node for node in order if signs[node] == signs[0]]


def test_a_push_stays_local():
    path = Graph.from_edges(np.arange(99_999), np.arange(1, 100_000), directed=False)
    nodes, _ = AttriPpr().ranker(Network(path, np.ones(100_000)), 10)(50_000)
    assert len(nodes) < 100

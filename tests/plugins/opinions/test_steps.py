"""Each step of the opinion models against its definition."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.random import default_rng

from ecdbench_plugins.opinions.equilibrium import equilibrium
from ecdbench_plugins.opinions.feeds import draw_feeds, nearest_by_rank, part_mates
from ecdbench_plugins.opinions.finishing import with_noise
from ecdbench_plugins.opinions.partition import streaming_partition
from tests.support.networks import networks


def plain_partition(graph, part_count):
    neighbours = [[*graph.out_neighbours(u), *graph.in_neighbours(u)] for u in range(graph.node_count)]
    parts = [set() for _ in range(part_count)]
    for node in sorted(range(graph.node_count), key=lambda node: -len(neighbours[node])):
        best = max(parts, key=lambda part: 10 * sum(v in part for v in neighbours[node]) - len(part))
        (best if best & set(neighbours[node]) else min(parts, key=len)).add(node)
    return parts


@given(networks(max_nodes=60), st.integers(1, 12))
def test_partition(network, part_count):
    parts = streaming_partition(network.graph, part_count)
    found = [set(np.flatnonzero(parts == part)) for part in range(part_count)]
    assert found == plain_partition(network.graph, part_count)


@given(networks())
def test_equilibrium(network):
    adjacency = network.graph.to_scipy().toarray()
    adjacency = adjacency + adjacency.T
    expected = np.linalg.solve(np.diag(1 + adjacency.sum(axis=1)) - adjacency, network.opinions)
    assert equilibrium(network.graph, network.opinions) == pytest.approx(expected, abs=1e-8)


def test_extremists_are_as_many_on_each_side_and_keep_their_side():
    before = np.linspace(-0.2, 0.8, 1_000)
    after = with_noise(before, "extremists", 0.03, default_rng(0))
    assert ((after >= 0.9).sum(), (after <= -0.9).sum(), (after != before).sum()) == (15, 15, 30)
    assert (np.sign(after) == np.sign(before)).all()


def test_gaussian_noise_has_the_ratio_as_its_sd():
    assert with_noise(np.zeros(5_000), "gaussian", 0.1, default_rng(0)).std() == pytest.approx(0.1, rel=0.05)


@given(st.integers(7, 30), st.integers(1, 6))
def test_nearest_by_rank(node_count, count):
    ranks = default_rng(node_count).permutation(node_count)
    for node, found in enumerate(nearest_by_rank(ranks / node_count, count)):
        by_distance = sorted(range(node_count), key=lambda v: (abs(ranks[v] - ranks[node]), ranks[v]))
        assert set(found) == set(by_distance[1 : count + 1])


def test_part_mates_are_a_uniform_sample_of_the_others():
    rng = default_rng(0)
    parts = rng.permutation(np.repeat([0, 2, 3], [9, 6, 3])).astype(np.int32)
    draws = np.array([part_mates(parts, 5, rng) for _ in range(300)])
    for node, part in enumerate(parts):
        others = np.setdiff1d(np.flatnonzero(parts == part), node)
        chances = (draws[:, node, :, None] == others).any(axis=1).mean(axis=0)
        assert chances == pytest.approx(min(5 / len(others), 1), abs=0.1)
        assert len(others) < 5 or np.isin(draws[:, node], others).all()


@pytest.mark.parametrize("pa", [0, 0.5, 0.9, 1])
def test_a_feed_s_first_draw_follows_the_weights(pa):
    nodes = np.arange(4_000)
    parts = (nodes % 100).astype(np.int32)  # No part-mate is near in rank.
    feeds = draw_feeds(nodes / 4_000, parts, 5, pa, default_rng(0))
    assert np.mean(parts[feeds[:, 0]] == parts) == pytest.approx(pa, abs=0.03)
    assert np.diff(np.sort(feeds)).all()

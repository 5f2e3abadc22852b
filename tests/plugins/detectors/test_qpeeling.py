from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.random import default_rng

from ecdbench import Graph, Network
from ecdbench_plugins.detectors.qpeeling import QPeeling, densest_set
from tests.support import plain_baselines
from tests.support.networks import networks, task_for


@given(networks(max_nodes=20), st.sampled_from(["zero", "extremism"]))
def test_matches_the_plain_transcription(network, threshold):
    expected = []
    for side in (1, -1):
        least_mean = side * network.mean_opinion + 0.3 if threshold == "extremism" else 0
        expected.append(plain_baselines.qpeeling(network.graph, side * network.opinions, least_mean, 0.01))
    found = QPeeling(threshold=threshold).detect(task_for(network, min_extremism=0.3), default_rng(0))
    assert list(map(set, found)) == [members for members in expected if members]


def densities(network, surplus):
    """Ours and the true optimum, or None where no set qualifies."""
    neighbours = plain_baselines.undirected_neighbours(network.graph)
    nodes = range(len(surplus))
    subsets = (set(chosen) for size in nodes for chosen in combinations(nodes, size + 1))
    allowed = [members for members in subsets if sum(surplus[node] for node in members) >= -1e-11]
    found = set(densest_set(network.graph.undirected(), surplus, 1e-3).tolist())
    assert found in allowed if allowed else not found
    if not allowed:
        return None
    optimum = max(plain_baselines.density(neighbours, members) for members in allowed)
    return plain_baselines.density(neighbours, found), optimum


@given(networks(max_nodes=9))
def test_has_half_of_the_best_density_where_every_set_qualifies(network):
    ours, optimum = densities(network, network.opinions + 1)
    assert optimum / 2 <= ours <= optimum


@given(networks(max_nodes=9), st.sampled_from([0, 0.3, 1]))
def test_finds_a_qualifying_set_whenever_there_is_one(network, least_mean):
    outcome = densities(network, network.opinions - least_mean)
    assert (outcome is not None) == (network.opinions.max() >= least_mean)


def test_is_near_the_best_density_under_a_binding_threshold():
    rng, ratios = default_rng(0), []
    for _ in range(40):
        graph = Graph.from_edges(*np.nonzero(rng.random((10, 10)) < 0.3), node_count=10)
        network = Network(graph, np.linspace(-1, 1, 10))
        ours, optimum = densities(network, network.opinions - 0.25)
        ratios.append(ours / optimum)
    assert max(ratios) == pytest.approx(1)
    assert np.mean(ratios) > 0.9


def test_each_side_gets_its_own_set():
    pairs = [*combinations(range(5), 2), *combinations(range(5, 9), 2), (0, 5)]
    network = Network(Graph.from_edges(*zip(*pairs, strict=True)), [0.9] * 5 + [-0.6] * 4)
    found = QPeeling(threshold="extremism").detect(task_for(network, min_extremism=0.6), default_rng(0))
    assert list(map(sorted, found)) == [[0, 1, 2, 3, 4], [5, 6, 7, 8]]

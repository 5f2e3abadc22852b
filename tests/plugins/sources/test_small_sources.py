"""The karate club, and the paper's toy cases beside its account of them."""

import numpy as np
import pytest
from numpy.random import default_rng

from ecdbench import Network
from ecdbench_plugins.sources.karate import Karate
from ecdbench_plugins.sources.toy_cluster import ToyCluster
from ecdbench_plugins.sources.toy_star import ToyStar
from tests.support.networks import task_for
from tests.support.outcomes import best_chambers


def test_karate_has_two_clubs_of_seventeen():
    opinions = Karate().load(default_rng(0)).opinions
    assert (opinions[0], opinions[33], opinions.sum()) == (-1, 1, 0)


def test_the_toy_cluster_is_as_described():
    dataset = ToyCluster(bridges=7).load(default_rng(0))
    cluster = task_for(Network(dataset.graph, dataset.opinions)).judge(dataset.truth[0])
    assert (cluster.valid, cluster.size, cluster.cut) == (True, 20, 7)
    assert dataset.opinions[:20].min() >= 0.5
    assert np.abs(dataset.opinions[20:]).max() <= 0.25


@pytest.mark.parametrize("method", ["jecho", "jho_appr"])
def test_the_seeded_methods_recover_the_cluster_as_the_paper_says(method):
    _, f1 = best_chambers(ToyCluster(), method, runs=10)
    assert f1.min() > 0.9


def test_seda_fails_on_the_cluster_as_the_paper_says_but_only_in_some_runs():
    chambers, f1 = best_chambers(ToyCluster(), "seda", runs=20)
    assert 5 <= chambers.count(None) <= 15
    assert f1.mean() < 0.6


@pytest.mark.parametrize("method", ["jecho", "jho_appr"])
def test_the_seeded_methods_stop_in_the_star_where_the_spread_binds(method):
    (chamber,), _ = best_chambers(ToyStar(), method, runs=1)
    assert chamber.cut == 7
    assert 0 in chamber.nodes
    assert chamber.isolation <= 7 / 56  # The centre and four nodes of each arm.


def test_unlike_in_the_paper_echogae_finds_nothing_in_the_star():
    assert best_chambers(ToyStar(), "echogae", runs=5)[0] == [None] * 5


def test_on_longer_arms_echogae_finds_a_poorer_chamber_as_the_paper_says():
    star = ToyStar(arm_length=20)
    found = [chamber for chamber in best_chambers(star, "echogae", runs=10)[0] if chamber is not None]
    (by_jecho,), _ = best_chambers(star, "jecho", runs=1)
    assert found
    assert min(chamber.isolation for chamber in found) > by_jecho.isolation

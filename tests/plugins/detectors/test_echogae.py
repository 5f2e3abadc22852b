import networkx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.random import default_rng

from ecdbench import Graph, Network
from ecdbench_plugins.detectors.echogae import EchoGae
from ecdbench_plugins.detectors.echogae.louvain import louvain
from ecdbench_plugins.detectors.echogae.separation import separation_scores
from ecdbench_plugins.sources.sbm import Sbm
from tests.support import plain_baselines
from tests.support.networks import networks, task_for


@given(networks(max_nodes=20), st.integers(0, 99))
def test_louvain_matches_the_plain_transcription(network, seed):
    expected = plain_baselines.louvain(network.graph, default_rng(seed))
    assert louvain(network.graph, default_rng(seed)).tolist() == expected


@pytest.mark.parametrize("target", [0.3, 0.7])
def test_louvain_reaches_the_modularity_of_networkx(target):
    graph = Sbm(nodes=600, mean_degree=6, modularity=target).load(default_rng(0)).graph
    plain = graph.undirected().to_networkx()
    ours = plain_baselines.grouped(louvain(graph, default_rng(0)))
    theirs = networkx.community.louvain_communities(plain, seed=0)
    assert networkx.community.modularity(plain, ours) > networkx.community.modularity(plain, theirs) - 0.01


@given(networks(), st.integers(1, 20), st.integers(0, 99))
def test_scores_match_the_definition(network, most_communities, seed):
    drawn = default_rng(seed).integers(most_communities, size=network.graph.node_count)
    labels = np.unique(drawn, return_inverse=True)[1].astype(np.int32)
    communities = [set(np.flatnonzero(labels == label)) for label in range(labels.max() + 1)]
    expected = [plain_baselines.separation_score(network.opinions, c, communities) for c in communities]
    assert separation_scores(network.opinions, labels) == pytest.approx(expected)


def test_top_is_the_best_scoring_community_that_is_large_enough():
    triangles_and_a_loner = Graph.from_edges([0, 1, 2, 3, 4, 5], [1, 2, 0, 4, 5, 3], node_count=7)
    task = task_for(Network(triangles_and_a_loner, [-1, -0.5, 0, 0.8, 0.9, 1, 0.3]), min_size=3)
    assert len(EchoGae().detect(task, default_rng(0))) == 3
    assert [nodes.tolist() for nodes in EchoGae(select="top").detect(task, default_rng(0))] == [[3, 4, 5]]

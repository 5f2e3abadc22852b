from hypothesis import given
from hypothesis import strategies as st
from numpy.random import default_rng

from ecdbench import Graph, Network
from ecdbench_plugins.detectors.seda import Seda
from tests.support import plain_baselines
from tests.support.networks import networks, task_for


@given(networks(), st.integers(0, 99), st.sampled_from([30, 1, 2]))
def test_matches_the_plain_transcription(network, seed, passes):
    found = Seda(passes=passes).detect(task_for(network), default_rng(seed))
    expected = plain_baselines.seda(network, default_rng(seed), passes)
    assert sorted(map(sorted, found)) == sorted(map(sorted, expected))


def test_a_node_without_agreement_is_in_no_set():
    network = Network(Graph.from_edges([0, 1, 2], [1, 2, 3], node_count=5), [1, 0.5, 0, -1, 1])
    assert [nodes.tolist() for nodes in Seda().detect(task_for(network), default_rng(0))] == [[0, 1]]

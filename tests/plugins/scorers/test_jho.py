from statistics import fmean

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ecdbench import Graph, Network
from ecdbench_plugins.scorers.jho import Jho
from tests.support.networks import networks
from tests.support.plain_jecho import PlainNetwork

RNG = np.random.default_rng(0)


@given(networks(), st.booleans())
def test_equals_equation_1(network, closed):
    plain = PlainNetwork(network)
    assert Jho(closed).score(network, RNG).tolist() == [plain.jho(node, closed) for node in plain.nodes]


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("closed", [True, False])
def test_equals_equation_1_with_hubs_and_several_threads(directed, closed, monkeypatch):
    monkeypatch.setenv("ECDBENCH_THREADS", "3")
    ends = (RNG.random((2, 50_000)) ** 3 * 5000).astype(int)
    network = Network(Graph.from_edges(*ends, node_count=5000, directed=directed), RNG.uniform(-1, 1, 5000))
    plain, sample = PlainNetwork(network), range(0, 5000, 31)
    assert Jho(closed).score(network, RNG)[sample].tolist() == [plain.jho(node, closed) for node in sample]


def test_an_aligned_cohesive_set_holds_a_node_above_the_papers_bound():
    rng = np.random.default_rng(1)
    margins = []
    for _ in range(300):
        size = int(rng.integers(3, 10))
        chances = np.full((20, 20), rng.uniform(0.02, 0.2))
        chances[:size, :size] = rng.uniform(0.3, 1)
        # As far apart as one sign allows within the set, and opposed outside it: the bound's worst case.
        opinions = np.concatenate([rng.choice([0, 1, rng.random()], size), np.full(20 - size, -1)])
        network = Network(
            Graph.from_edges(*np.nonzero(rng.random((20, 20)) < chances), node_count=20), opinions
        )
        plain, members = PlainNetwork(network), set(range(size))
        within = [plain.jaccard(u, v) for u in members for v in plain.out[u] & members]
        leaving = [plain.jaccard(u, v) for u in members for v in plain.out[u] - members]
        if within and leaving and fmean(within) > fmean(leaving):
            margins.append(Jho().score(network, rng)[:size].max() - 3 / (4 * (1 + plain.ratio(members))))
    assert len(margins) > 200
    assert min(margins) > 0

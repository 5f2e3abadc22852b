import math
from statistics import fmean

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ecdbench_plugins.scorers.attrirank import AttriRank
from ecdbench_plugins.scorers.degree import Degree
from ecdbench_plugins.scorers.entropy import Entropy
from ecdbench_plugins.scorers.homophily import Homophily
from ecdbench_plugins.scorers.random import Random
from tests.support.networks import networks
from tests.support.plain_jecho import PlainNetwork, attributed_pagerank

RNG = np.random.default_rng(0)


def degree(own, others):
    return len(others)


def homophily(own, others):
    return fmean(1 - (own - other) ** 2 / 4 for other in others) if others else 0


def entropy(own, others):
    bits = -sum(chance * math.log2(chance) for chance in ((1 + own) / 2, (1 - own) / 2) if chance)
    return (1 - bits) * fmean(1 - abs(own - other) / 2 for other in others) if others else 0


@pytest.mark.parametrize(
    ("scorer", "formula"), [(Degree, degree), (Homophily, homophily), (Entropy, entropy)]
)
@given(network=networks())
def test_local_scores_follow_their_formulas(scorer, formula, network):
    plain = PlainNetwork(network)
    expected = [formula(plain.opinion[u], [plain.opinion[v] for v in plain.out[u]]) for u in plain.nodes]
    assert scorer().score(network, RNG) == pytest.approx(expected, abs=1e-12)


@given(networks(), st.sampled_from([0.15, 0.5, 1.0]), st.sampled_from([0.1, 0.0, 1.0]))
def test_attrirank_is_the_fixed_point(network, restart, attraction):
    count = network.graph.node_count
    expected = attributed_pagerank(PlainNetwork(network), np.full(count, 1 / count), restart, attraction)
    scores = AttriRank(restart=restart, attraction=attraction).score(network, RNG)
    assert scores == pytest.approx(expected, abs=1e-9)


@given(networks())
def test_random_scores_follow_the_generator(network):
    first, again, other = (
        Random().score(network, np.random.default_rng(seed)).tolist() for seed in (1, 1, 2)
    )
    assert first == again != other

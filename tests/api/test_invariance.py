"""Two ways to write down the same network give the same figures, in ``evaluate`` and in ``measure``."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ecdbench import Categories, Graph, Network, Topics, evaluate, measure

COUNT = 45
GROUP = np.arange(COUNT) % 3
JUDGED = (
    "isolation",
    "spread",
    "extremism",
    "cut",
    "internal",
    "observed",
    "valid",
    "evidence",
    "beyond_chance",
)


def graph_of(rng):
    chances = np.where(GROUP[:, None] == GROUP, 0.6, 0.03)
    ends = np.nonzero(rng.random((COUNT, COUNT)) < chances)
    return Graph.from_edges(*ends, node_count=COUNT, directed=bool(rng.integers(2)))


def weighted(rng):
    graph = graph_of(rng)
    return graph.with_weights(rng.lognormal(size=graph.edge_count))


def points(rng, topics):
    return np.clip(rng.uniform(-0.9, 0.9, (3, topics))[GROUP] + rng.normal(0, 0.1, (COUNT, topics)), -1, 1)


def on_topics(graph, values):
    return Network.from_space(graph, Topics(map(str, range(values.shape[1])), values))


def leanings(rng):
    return np.clip(rng.normal(np.array([0.8, -0.7, -0.2])[GROUP], 0.1), -1, 1)


def equal_weights(rng):
    plain = Network(graph_of(rng), leanings(rng))
    return plain, plain.with_graph(plain.graph.with_weights(np.full(plain.graph.edge_count, rng.lognormal())))


def another_unit(rng):
    first = Network(weighted(rng), leanings(rng))
    return first, first.with_graph(
        first.graph.with_weights(first.graph.out_weights * 10 ** rng.uniform(-6, 6))
    )


def one_topic(rng):
    plain = Network(weighted(rng), leanings(rng))
    return plain, on_topics(plain.graph, plain.opinions[:, None])


def constant_topic(rng):
    graph, values = weighted(rng), np.column_stack([leanings(rng), points(rng, rng.integers(3))])
    return on_topics(graph, values), on_topics(graph, np.insert(values, 1, rng.uniform(-1, 1), axis=1))


def rotated_axes(rng):
    graph, values = weighted(rng), np.column_stack([leanings(rng), points(rng, 2)])
    return on_topics(graph, values), on_topics(graph, values @ np.linalg.qr(rng.normal(size=(3, 3)))[0])


def renamed_categories(rng):
    graph, codes = weighted(rng), np.where(rng.random(COUNT) < 0.1, rng.integers(-1, 5, COUNT), GROUP)
    renamed = np.append(rng.permutation(6), -1)[codes]
    return [Network.from_space(graph, Categories("abcdef", each)) for each in (codes, renamed)]


def two_categories(rng):
    graph, codes = weighted(rng), np.where(rng.random(COUNT) < 0.1, rng.integers(-1, 2, COUNT), GROUP == 0)
    signs = Network(graph, np.array([-1, 1, 0])[codes], codes >= 0)
    return signs, Network.from_space(graph, Categories(["no", "yes"], codes))


PAIRS = (
    equal_weights,
    another_unit,
    one_topic,
    constant_topic,
    rotated_axes,
    renamed_categories,
    two_categories,
)


@pytest.mark.parametrize("pair", PAIRS)
def test_a_set_is_judged_alike(pair):
    beyond_chance = 0
    for rng in map(np.random.default_rng, range(8)):
        networks = pair(rng)
        for members in np.flatnonzero(GROUP == 0).tolist(), rng.permutation(COUNT)[:20].tolist():
            first, second = (evaluate(network, None, members) for network in networks)
            for name in JUDGED:
                assert getattr(first, name) == pytest.approx(getattr(second, name), rel=1e-6), name
            beyond_chance += first.beyond_chance
    assert beyond_chance >= 4  # Else the evidences would agree by being 0.


@pytest.mark.parametrize("pair", PAIRS)
@settings(max_examples=2)
@given(st.integers(0, 2**32))
def test_a_network_is_measured_alike(pair, seed):
    networks = pair(np.random.default_rng(seed))
    first, second = (measure(network, shuffles=19, settings={"rwc.hubs": 2}) for network in networks)
    assert first.polarised is second.polarised is True
    assert ("strongly" in first.verdict) == ("strongly" in second.verdict)
    for name, figure in first.measures.items():
        other = second.measures[name]
        assert figure.value is not None
        expected = pytest.approx((figure.value, figure.chance, figure.p_value), abs=1e-6)
        assert (other.value, other.chance, other.p_value) == expected, name

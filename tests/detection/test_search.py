import numpy as np
import pytest
from scipy.linalg import block_diag

import ecdbench
from ecdbench import Graph, Network
from ecdbench.core.registry.plugins import installed
from ecdbench.detection.randomness import generator
from ecdbench.detection.search import search
from ecdbench.detection.setup import Setup
from ecdbench.detection.significance import significance_of

SIZES = (19, 16, 13, 10)
CAMPS = [camp.tolist() for camp in np.split(np.arange(sum(SIZES)), np.cumsum(SIZES)[:-1])]


def camps():
    """Four ever smaller cliques of alternating sign. The i-th sends i + 1 edges to the next."""
    adjacency = block_diag(*(np.ones((size, size)) for size in SIZES))
    for index, camp in enumerate(CAMPS):
        adjacency[camp[0], CAMPS[(index + 1) % 4][: index + 1]] = 1
    return Network(Graph.from_edges(*np.nonzero(adjacency)), np.repeat([0.9, -0.8, 0.7, -0.6], SIZES))


@pytest.mark.parametrize("method", sorted(set(installed().names("detector")) - {"command"}))
def test_top_gives_disjoint_valid_chambers_best_first_for_any_method(method):
    found = ecdbench.detect(camps(), method=method, top=6).chambers
    members = [node for chamber in found for node in chamber.members]
    assert len(found) >= 2
    assert len(members) == len(set(members))
    assert all(chamber.valid for chamber in found)
    assert [chamber.isolation for chamber in found] == sorted(chamber.isolation for chamber in found)


def test_further_chambers_come_from_a_method_that_proposes_only_one():
    found = ecdbench.detect(camps(), method="jecho", top=3, settings={"detector.seed_ratio": 0.001}).chambers
    assert [chamber.members for chamber in found] == CAMPS[:3]


def test_streams_differ_by_seed_repetition_and_purpose_and_never_change():
    keys = [(0, 0, "source"), (1, 0, "source"), (0, 1, "source"), (0, 0, "method")]
    draws = [int(generator(*key).integers(10**6)) for key in keys]
    assert len(set(draws)) == 4
    assert draws[0] == 17224


def test_p_values_are_uniform_on_noise():
    setup = Setup.from_settings(
        {"problem.min_size": 4, "problem.max_spread": 0.1, "detector.seed_ratio": 0.04}
    )
    p_values = []
    for trial in range(200):
        rng = np.random.default_rng(trial)
        graph = Graph.from_edges(*rng.integers(50, size=(2, 150)), node_count=50, directed=False)
        noise = Network(graph, rng.uniform(-1, 1, 50))
        observed = search(noise, setup, generator(trial, 0, "method"))
        p_values.append(significance_of(observed, noise, setup, seed=trial, top=1, shuffles=range(9)).p_value)
    for level in (0.1, 0.3, 0.5):
        three_sigma = 3 * np.sqrt(level * (1 - level) / len(p_values))
        assert np.mean(np.array(p_values) <= level + 1e-9) == pytest.approx(level, abs=three_sigma)


@pytest.mark.parametrize("method", ["anneal", "jecho"])
def test_a_planted_chamber_beats_every_shuffle(method):
    planted = installed().entry("source", "planted").build({}).load(np.random.default_rng(0))
    test = ecdbench.detect(
        Network(planted.graph, planted.opinions), method=method, significance=19
    ).significance
    assert (test.p_value, test.shuffles) == (0.05, 19)


@pytest.mark.parametrize("method", ["anneal", "jecho", "seda"])
def test_all_works_with_any_method_and_finds_nothing_in_noise(method):
    found = ecdbench.detect(camps(), method=method, top="all")
    assert found.method == method
    assert sorted(chamber.members for chamber in found.chambers)[:2] == CAMPS[:2]
    assert all(chamber.beyond_chance for chamber in found.chambers)
    rng = np.random.default_rng(0)
    noise = Network(
        Graph.from_edges(*rng.integers(400, size=(2, 1600)), directed=False), rng.uniform(-1, 1, 400)
    )
    assert ecdbench.detect(noise, method=method).chambers[0].beyond_chance is False
    assert ecdbench.detect(noise, method=method, top="all").chambers == ()


def test_the_larger_of_equally_isolated_sets_wins():
    graph = Graph.from_edges(*np.nonzero(block_diag(np.ones((10, 10)), np.ones((14, 14)))))
    found = ecdbench.detect(graph, np.repeat([1, -1], [10, 14]), lambda task, rng: [range(10), range(10, 24)])
    assert found.chambers[0].size == 14


def test_propagated_coin_flips_are_not_significant():
    p_values = []
    for seed in range(5):
        rng = np.random.default_rng(seed)
        graph = Graph.from_edges(*rng.integers(300, size=(2, 600)), directed=False)
        flips = dict(enumerate(rng.choice([-1, 1], 30).tolist()))
        found = ecdbench.detect(graph, flips, "jecho", missing="propagate", significance=19)
        assert found.chambers[0].observed < found.chambers[0].size
        p_values.append(found.significance.p_value)
    assert np.median(p_values) > 0.1

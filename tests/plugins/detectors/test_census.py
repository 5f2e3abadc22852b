import networkx
import numpy as np
import pytest
from hypothesis import given, settings

import ecdbench
from ecdbench import Categories, Graph, Network, Topics
from ecdbench_plugins.sources.lfr import Lfr
from ecdbench_plugins.sources.planted import Planted
from tests.benchmarks import other_kinds
from tests.support.networks import networks


def found_in(network, **options):
    return ecdbench.detect(network, top="all", **options).chambers


def best_f1(nodes, chambers):
    return max(2 * len(np.intersect1d(nodes, each.nodes)) / (len(nodes) + each.size) for each in chambers)


def blocks(*opinions, size=80, sd=0.1, between=0.01):
    graph = networkx.planted_partition_graph(len(opinions), size, 0.2, between, seed=1)
    values = np.random.default_rng(1).normal(np.repeat(opinions, size), sd).clip(-1, 1)
    return Network(Graph.from_networkx(graph), values)


@pytest.mark.parametrize("mixing", [0.2, 0.5])
def test_it_finds_the_chambers_of_an_lfr_graph_and_none_once_opinions_are_shuffled(mixing):
    rng = np.random.default_rng(0)
    dataset = Lfr(mixing=mixing, chambers=4).load(rng)
    chambers = found_in(dataset)
    assert len(chambers) == 4
    assert min(best_f1(nodes, chambers) for nodes in dataset.truth) > 0.95
    assert [each.evidence for each in chambers] == sorted((each.evidence for each in chambers), reverse=True)
    assert found_in(Network(dataset.graph, rng.permutation(dataset.opinions))) == ()


@pytest.mark.parametrize("dial", [{"size": 15}, {"size": 135}, {"isolation": 2}, {"gap": 0.35}], ids=str)
def test_planted_at_the_ends_of_its_dials(dial):
    dataset = Planted(**dial).load(np.random.default_rng(0))
    assert min(best_f1(nodes, found_in(dataset)) for nodes in dataset.truth) >= 0.95


@pytest.mark.usefixtures("data_folder")
@pytest.mark.parametrize(("name", "least"), [("polblogs", 500), ("guncontrol", 200), ("referendum", 500)])
def test_both_camps_of_a_real_network(name, least):
    chambers = found_in(ecdbench.load_dataset(name))
    assert sorted(np.sign(each.mean_opinion) for each in chambers if each.size > least) == [-1, 1]


def test_like_minded_communities_stay_apart_unless_they_talk_to_each_other():
    network = blocks(0.7, 0.7, -0.7, 0, 0, 0)
    assert [each.size for each in found_in(network)] == [80, 80, 80]
    sources, targets = network.graph.edges()
    more = np.random.default_rng(0).integers(80, size=(2, 500)) + np.array([[0], [80]])
    tied = Graph.from_edges(np.append(sources, more[0]), np.append(targets, more[1]), directed=False)
    assert sorted(each.size for each in found_in(Network(tied, network.opinions))) == [80, 160]


@pytest.mark.parametrize(
    "bound",
    [
        {"max_spread": 0.012},
        {"min_extremism": 0.72},
        {"max_size": 40},
        {"max_spread": 0.09, "settings": {"homogeneity": "mad"}},
    ],
    ids=str,
)
def test_a_group_that_just_breaks_a_bound_is_trimmed(bound):
    chambers = found_in(blocks(0.7, -0.7, 0, 0, sd=0.14, between=0.002), **bound)
    assert len(chambers) == 2
    assert all(each.valid and 40 <= each.size < 80 for each in chambers)


def test_a_moderate_group_is_not_trimmed_into_a_chamber():
    assert found_in(blocks(0.15, -0.15, 0, sd=0.15)) == ()


def test_threads_do_not_change_the_answer(monkeypatch):
    dataset, answers = Lfr(mixing=0.6).load(np.random.default_rng(3)), []
    for threads in "12":
        monkeypatch.setenv("ECDBENCH_THREADS", threads)
        answers.append([each.members for each in found_in(dataset, seed=5)])
    assert answers[0] == answers[1] != []


@settings(max_examples=25)
@given(networks())
def test_any_small_network_beside_two_camps_gives_disjoint_groups(network):
    camps, count = blocks(0.8, -0.8, size=40), network.graph.node_count
    ends = [
        np.append(own + 80, other)
        for own, other in zip(network.graph.edges(), camps.graph.edges(), strict=True)
    ]
    graph = Graph.from_edges(*ends, node_count=80 + count, directed=network.graph.directed)
    found = ecdbench.detect(Network(graph, np.append(camps.opinions, network.opinions)), top="all")
    assert min(best_f1(camp, found.groups) for camp in (np.arange(40), np.arange(40, 80))) > 0.9
    assert sum(each.size for each in found.groups) == len({n for each in found.groups for n in each.nodes})
    assert all(each.valid for each in found.chambers)


@given(networks(max_nodes=8))
def test_a_tiny_network_has_no_group(network):
    assert ecdbench.detect(network, top="all", min_size=2).groups == ()


def test_without_all_it_gives_its_most_isolated_chamber():
    found = ecdbench.detect(blocks(0.7, -0.7, 0, 0, sd=0.14), method="census", max_spread=0.012)
    assert [(each.valid, each.beyond_chance, 40 <= each.size < 80) for each in found.chambers] == [
        (True,) * 3
    ]


def two_camps():
    network = blocks(0.6, -0.6, size=150, sd=0.2)
    return network, np.random.default_rng(0)


@pytest.mark.parametrize("measuring", ["dissent", "scale", "few observed"])
def test_two_camps_are_found_however_their_opinions_were_measured(measuring):
    network, rng = two_camps()
    sides = np.sign(network.opinions)
    measured = {
        "dissent": (sides * rng.choice([1, -1], 300, p=[0.8, 0.2]), None),
        "scale": (sides * rng.choice([0, 0.5, 1], 300), None),
        "few observed": (network.opinions, np.arange(300) % 10 == 0),
    }
    found = ecdbench.detect(network.with_opinions(*measured[measuring]), top="all")
    assert [(each.size, each.gradual) for each in found.groups] == [(150, False)] * 2
    assert len(found.chambers) == 2


def test_a_majority_is_a_group_without_a_chamber():
    graph = networkx.random_partition_graph([255, 45], 0.15, 0.005, seed=0)
    opinions = np.random.default_rng(0).normal(np.repeat([0.6, -0.6], [255, 45]), 0.2).clip(-1, 1)
    found = ecdbench.detect(Graph.from_networkx(graph), opinions, top="all")
    misses = {each.size: (each.chamber, [miss.condition for miss in each.misses]) for each in found.groups}
    assert misses == {255: (None, ["min_extremism"]), 45: (0, [])}


def test_a_gradient_gives_only_gradual_groups():
    places = np.random.default_rng(0).random((500, 2))
    graph = networkx.random_geometric_graph(500, 0.09, pos=dict(enumerate(places)))
    groups = ecdbench.detect(Graph.from_networkx(graph), 2 * places[:, 0] - 1, top="all").groups
    assert {each.gradual for each in groups} == {True}


def test_probabilities_are_calibrated_where_the_model_holds():
    rng, side, said, right = np.random.default_rng(0), np.arange(6000) % 2, [], []
    sources = rng.integers(6000, size=15000)
    targets = rng.integers(3000, size=15000) * 2 + (side[sources] ^ (rng.random(15000) < 0.2))
    opinions = (2 * side - 1) * rng.choice([1, -1], 6000, p=[0.8, 0.2])
    for group in ecdbench.detect(
        Graph.from_edges(sources, targets, directed=False), opinions, top="all"
    ).groups:
        said += group.probabilities.tolist()
        right += (side[group.nodes] == (group.mean_opinion > 0)).tolist()
    for level in (0.6, 0.8, 0.95):
        near = np.abs(np.array(said) - level) < 0.04
        assert near.sum() > 50
        assert np.mean(right, where=near) == pytest.approx(level, abs=0.1)


def answer(network):
    groups = ecdbench.detect(network, top="all").groups
    assert len(groups) > 1
    return [
        (each.members, pytest.approx(each.evidence), pytest.approx(each.probabilities)) for each in groups
    ]


def same_answer(first, second):
    return [
        (each.members, each.evidence, each.probabilities)
        for each in ecdbench.detect(second, top="all").groups
    ] == answer(first)


def test_units_turned_axes_and_names_change_nothing():
    network, rng = blocks(0.7, -0.7, 0.7, 0, between=0.03), np.random.default_rng(0)
    graph, opinions = network.graph, network.opinions
    assert same_answer(network, network.with_graph(graph.with_weights(np.full(graph.edge_count, 3.0))))
    weights = rng.integers(1, 9, graph.edge_count)
    assert same_answer(*(network.with_graph(graph.with_weights(weights * unit)) for unit in (1, 1000)))
    constant = np.column_stack([opinions, np.full(320, 0.4)])
    assert same_answer(network, network.with_opinions(Topics("ab", constant)))
    plane, turn = np.column_stack([opinions, np.roll(opinions, 80)]) / 2, np.array([[0.6, 0.8], [-0.8, 0.6]])
    assert same_answer(*(network.with_opinions(Topics("ab", each)) for each in (plane, plane @ turn)))
    codes = np.where(rng.random(320) < 0.1, rng.integers(3, size=320), np.arange(320) // 80 % 3)
    assert same_answer(*(network.with_opinions(Categories("abc", each)) for each in (codes, 2 - codes)))
    sides = codes % 2
    assert same_answer(network.with_opinions(2 * sides - 1), network.with_opinions(Categories("ab", sides)))


@pytest.mark.parametrize("telling", [True, False])
def test_weights_show_groups_or_are_ignored(telling):
    network, rng = blocks(0.7, -0.7, 0, 0, between=0.2 if telling else 0.03), np.random.default_rng(0)
    sources, targets = network.graph.edges()
    weights = rng.pareto(1, len(sources)) + 20 * telling * (sources // 80 == targets // 80)
    found = found_in(network.with_graph(network.graph.with_weights(weights)))
    assert len(found) == 2
    assert min(best_f1(np.arange(first, first + 80), found) for first in (0, 80)) > 0.98


def test_a_group_made_of_many_cliques_stays_whole():
    network, truth = other_kinds.threads(np.random.default_rng(2))
    groups = ecdbench.detect(network, top="all").groups
    assert len(groups) == 4
    assert min(best_f1(nodes, groups) for nodes in truth) > 0.8


def test_a_camp_that_is_a_tree_stays_whole():
    rng = np.random.default_rng(0)
    edges = [(first + node, first + rng.integers(node)) for first in (0, 400) for node in range(1, 400)]
    graph = Graph.from_edges(*np.transpose([*edges, (400, 0)]))
    assert [each.size >= 395 for each in found_in(Network(graph, np.repeat([-1, 1], 400)))] == [True, True]

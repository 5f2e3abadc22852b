"""``ecdbench.measure``: the verdict claims what the shuffles show, and no more."""

import networkx
import numpy as np
import pytest

from ecdbench import Categories, Graph, InputError, Network, Skipped, Topics, detect, measure
from ecdbench.core.registry.plugins import installed
from ecdbench.detection.polarisation import CUSTOMARY, Named, polarisation_of


def camps(inside=0.2, between=0.01, sizes=(100, 100), opinions=(-0.8, 0.8)):
    graph = networkx.random_partition_graph(sizes, inside, between, seed=0)
    return Network(Graph.from_networkx(graph), np.repeat(opinions, sizes))


@pytest.mark.parametrize(
    ("network", "polarised", "words"),
    [
        (camps(), True, "is strongly polarised"),
        (camps(between=0.07), True, "is moderately polarised"),
        (camps(between=0.15), False, "still mix too freely"),
        (camps(opinions=(0.2, 0.9)), False, "none of the opinions are negative"),
        (camps(0.5, 0.001, sizes=(194, 6)), False, "only 3% of the opinions are positive"),
        (camps(opinions=(-0.05, 0.1)), False, "average -0.05 and +0.10"),
        (camps(0.01, 0.2), False, "agree less than they would by chance"),
        (camps(1, 1, sizes=(9, 9), opinions=(-0.7, 0.9)), False, "chance could explain"),  # All shuffles tie.
        (camps(1, 0, sizes=(2, 2)), False, "chance could explain"),
        (camps(0, 0), None, "cannot be said: there are no edges"),
        (camps(opinions=(0.3, 0.3)), None, "cannot be said: all nodes with edges have the same opinion"),
    ],
)
def test_the_verdict(network, polarised, words):
    result = measure(network, measures="adaptive_ei")
    assert result.polarised is polarised
    assert words in result.verdict
    assert list(result.measures) == ["adaptive_ei"]
    assert str(result).startswith(result.verdict[:60])


@pytest.mark.parametrize("given", [1, 0.15])
def test_coin_flips_pass_the_test_no_more_often_than_its_level_even_when_propagated(given):
    graph, passed = networkx.connected_watts_strogatz_graph(120, 4, 0.3, seed=0), 0
    for seed in range(30):
        rng = np.random.default_rng(seed)
        flips = {node: rng.choice([-1, 1]) for node in graph if rng.random() < given}
        result = measure(graph, flips, "assortativity", shuffles=19, seed=seed, missing="propagate")
        figure = result.measures["assortativity"]
        passed += figure.p_value <= 0.05
        assert (figure.chance > 0.3) == (given < 1) == ("were given" in " ".join(str(result).split()))
    assert passed <= 4


def test_every_measure_stands_beside_chance_whatever_the_threads(monkeypatch):
    results = []
    for threads in ("1", "3"):
        monkeypatch.setenv("ECDBENCH_THREADS", threads)
        results.append(measure(camps(), shuffles=19).measures)
    assert results[0] == results[1] != measure(camps(), shuffles=19, seed=1).measures
    assert tuple(results[0])[:7] == CUSTOMARY
    for name in CUSTOMARY:
        figure = results[0][name]
        assert figure.chance == pytest.approx(np.mean(figure.chance_values))
        assert figure.p_value == (0.1 if name == "disagreement" else 0.05)


def test_too_few_shuffles_give_no_verdict_but_a_large_network_gets_enough():
    few = measure(camps(), measures=["rwc"], shuffles=5)
    assert (few.polarised, few.measures["rwc"].p_value) == (None, None)
    assert measure(camps(), measures=["rwc"], shuffles=0).measures["rwc"].chance is None
    large = polarisation_of(camps(), [Named.of(installed().entry("measure", n)) for n in CUSTOMARY], work=1)
    assert large.polarised
    assert "2 shuffles of the opinions on the same graph (19 for assortativity)" in str(large)


def test_functions_are_measures_and_one_that_fails_costs_no_other():
    def first(network, rng, node=0):
        return network.opinions[node]

    def broken(network, rng):
        return 1 / 0

    def declined(network, rng):
        raise Skipped("needs weights")

    result = measure(camps(), measures=[first, broken, declined], shuffles=19, settings={"first.node": 199})
    assert [figure.value for figure in result.measures.values()] == [0.8, None, None]
    assert "ZeroDivisionError" in result.measures["broken"].undefined
    assert "declined is undefined: needs weights." in " ".join(str(result).split())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"measures": "rcw"}, "did you mean 'rwc'"),
        ({"measures": "density"}, "of a chamber"),
        ({"measures": "rwc,rwc"}, "two of the measures"),
        ({"measures": [["rwc"]]}, "must be a name"),
        ({"settings": {"hubs": 3}}, "as in rwc.hubs"),
        ({"settings": {"rwc.hubs": 0}}, "at least 1"),
        ({"measures": "euclidean", "settings": {"rwc.hubs": 3}}, "not among the measures"),
        ({"shuffles": -1}, "shuffles must be at least 0"),
        ({"shufles": 9}, "did you mean 'shuffles'"),
    ],
)
def test_a_mistake_is_named_before_any_file_is_read(arguments, cause):
    with pytest.raises(InputError, match=cause):
        measure("absent.csv", **arguments)


def with_others(network, opinion, *, linked):
    """The network and 300 more nodes: without edges, or with edges and no opinion."""
    count, rng = network.graph.node_count, np.random.default_rng(0)
    more = (rng.integers(count, size=900), count + np.arange(900) % 300) if linked else ([], [])
    ends = (np.append(own, added).astype(int) for own, added in zip(network.graph.edges(), more, strict=True))
    graph = Graph.from_edges(*ends, node_count=count + 300, directed=False)
    observed = np.arange(count + 300) < count if linked else None
    return Network(graph, np.append(network.opinions, np.full(300, opinion)), observed)


@pytest.mark.parametrize("flips", [False, True])
@pytest.mark.parametrize(
    ("opinion", "linked", "note"), [(-1, False, "300 nodes without"), (0, True, "dilutes")]
)
def test_nodes_without_edges_and_filled_in_zeros_move_no_test(flips, opinion, linked, note):
    network = camps(sizes=(60, 30))
    if flips:
        network = network.with_opinions(np.random.default_rng(0).permutation(network.opinions))
    alone, joined = (
        measure(each, shuffles=19) for each in (network, with_others(network, opinion, linked=linked))
    )
    assert alone.polarised is not flips
    assert (joined.verdict, joined.grounds) == (alone.verdict, alone.grounds)
    assert [each.p_value for each in joined.measures.values()] == [
        each.p_value for each in alone.measures.values()
    ]
    assert joined.measures["polarisation"].value != alone.measures["polarisation"].value
    assert note in " ".join(str(joined).split())


def test_nodes_without_edges_make_no_chamber_significant():
    network = with_others(camps(1, 1, sizes=(10, 10), opinions=(1, 1)), -1, linked=False)
    assert detect(network, method="leiden", significance=19).significance.p_value == 1


def test_without_an_edge_between_given_opinions_nothing_is_tested():
    result = measure(networkx.path_graph(5), {0: 1, 2: -1, 4: -1}, missing="neutral")
    assert result.polarised is None
    assert "no edge joins two nodes whose opinions were given" in result.verdict
    assert {figure.p_value for figure in result.measures.values()} == {None}


def test_the_verdict_finds_the_topic_that_divides_among_louder_ones_and_gaps():
    network, rng = camps(opinions=(-0.5, 0.5)), np.random.default_rng(0)
    values = np.column_stack([rng.choice([-1, 1], (200, 4)), network.opinions])
    values[rng.random(values.shape) < 0.4] = np.nan
    result = measure(network.with_opinions(Topics([*"abcd", "tax"], values)), measures="rwc", shuffles=19)
    assert "strongly polarised" in result.verdict
    assert "differ mainly on tax." in result.grounds


def test_categories_are_named_and_a_complete_graph_is_tested_by_its_weights():
    def verdict(sizes, inside):
        codes = np.repeat(range(len(sizes)), sizes)
        weights = np.where(codes[:, None] == codes, inside, 1.0)
        network = Network.from_space(Graph.from_scipy(weights, weighted=True), Categories("abc", codes))
        return " ".join(str(measure(network, measures="adaptive_ei", shuffles=19)).split())

    assert "strongly polarised: its categories" in verdict((10, 10, 10), 30)
    assert "chance could explain" in verdict((10, 10, 10), 1)
    assert "Nearly every pair" in verdict((10, 10, 10), 1)
    assert "only 4% of the nodes are not in 'b'" in verdict((3, 70, 0), 30)

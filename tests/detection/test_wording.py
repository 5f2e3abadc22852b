import json
from dataclasses import replace

import networkx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ecdbench
from ecdbench import Categories, Graph, Network, Topics
from ecdbench.cli.detect_json import as_json
from ecdbench.cli.detect_output import as_summary, notices
from ecdbench.detection.wording.cautions import cautions
from ecdbench.detection.wording.flows import flows_of
from tests.support.findings import grouped
from tests.support.networks import networks, task_for


def test_a_set_of_sinks_is_said_to_hear_from_outside():
    edges = [(node, node + 1) for node in range(9)] + [(u, v) for u in range(10, 20) for v in range(10)]
    sinks = ecdbench.evaluate(
        ecdbench.Graph.from_edges(*np.transpose(edges)), [1] * 10 + [-1] * 10, range(10)
    )
    assert (sinks.isolation, sinks.entering) == (0, 100)
    assert [text.split(":")[0] for text in cautions(sinks, *flows_of(sinks.graph, [sinks]))] == [
        "Chance could explain it",
        "Its members hear mostly from outside",
    ]


@given(networks(min_nodes=4), st.integers(0, 2**32))
def test_weighted_flows_follow_their_definition(network, seed):
    rng, graph = np.random.default_rng(seed), network.graph
    weighted = network.with_graph(graph.with_weights(rng.lognormal(size=graph.edge_count)))
    matrix, parts = weighted.graph.to_scipy().toarray(), np.arange(graph.node_count) % 3
    sets = [task_for(weighted).judge(np.flatnonzero(parts == part)) for part in (2, 0)]
    for each, flow in zip(sets, flows_of(weighted.graph, sets), strict=True):
        own = np.isin(range(graph.node_count), each.nodes)
        sums = [matrix[rows][:, columns].sum() for rows, columns in ((own, own), (own, ~own), (~own, own))]
        assert [flow.inside, flow.leaving, flow.entering, flow.total] == pytest.approx([*sums, matrix.sum()])


def on_a_path(opinions, observed=None):
    return Network(Graph.from_networkx(networkx.path_graph(len(opinions))), opinions, observed)


@pytest.mark.parametrize(
    ("opinions", "size", "said", "unsaid"),
    [
        ([0.6] * 85 + [-0.6] * 15, 85, "85% of the nodes, and a majority sets the mean", "vary"),
        (
            [0.1] * 20 + [-1, 1] * 40,
            20,
            "its extremism is 0.08, and --min-extremism asks for 0.3",
            "majority",
        ),
        ([0.1] * 80 + [0] * 20, 80, "too near everyone's mean", "majority"),
        ([1] * 45 + [-1] * 55, 50, "that lets 1.9% dissent, and here 10.0% do", "too near"),
        ([1, 0.5, 0] * 15 + [-1] * 55, 45, "its spread is 0.17, and --max-spread allows 0.075", "dissent"),
    ],
)
def test_a_group_without_a_chamber_says_why(opinions, size, said, unsaid):
    summary = as_summary(grouped(on_a_path(opinions), [(range(size), None)]))
    assert f"Group 1: {size} members, and no chamber" in summary
    assert said in summary
    assert unsaid not in summary


def test_a_gradual_border_is_put_down_to_homophily_beside_the_json_too():
    network, sets = on_a_path(np.linspace(1, -1, 60)), [(range(20), range(20))]
    assert "homophily" not in as_summary(grouped(network, sets)).lower()
    found = grouped(network, sets, gradual=True)
    assert "homophily alone could explain it" in as_summary(found)
    assert any("Homophily alone" in notice for notice in notices(found, summarised=False))


def test_nodes_that_move_the_mean_are_named():
    def said(network):
        return as_summary(grouped(network, [(range(10), range(10))]))

    camps = [1] * 10 + [-1] * 10
    assert "move" not in said(on_a_path(camps))
    graph = Graph.from_edges(range(19), range(1, 20), node_count=40, directed=False)
    assert "move" not in said(Network(graph, camps * 2))
    assert "20 nodes without edges move everyone's mean opinion from +0.00 to -0.50" in said(
        Network(graph, camps + [-1] * 20)
    )
    filled = on_a_path(camps + [1] * 5, np.arange(25) < 20)
    assert "5 filled-in opinions move everyone's mean opinion from +0.00 to +0.20" in said(filled)


def test_categories_are_named_and_never_numbered():
    network = on_a_path([0] * 30).with_opinions(
        Categories(["red\x1b[2J", "green", "blue"], [0] * 9 + [1] * 11 + [2] * 10)
    )
    found = replace(
        grouped(network, [(range(10), range(9)), (range(20, 30), None)]), withheld=("categories",)
    )
    summary, answer = as_summary(found), json.loads(as_json(found))
    assert r"red\x1b[2J 90%, green 10%" in summary
    assert "The method saw only the categories reduced to one axis" in summary
    first, second = answer["groups"]
    assert (first["categories"], first["mean_opinion"]) == ({"red\x1b[2J": 9, "green": 1}, None)
    assert (first["chamber"], first["gradual"], first["misses"][0]["condition"]) == (0, False, "max_spread")
    assert (second["chamber"], second["misses"]) == (None, [])
    assert (len(first["probabilities"]), answer["withheld"]) == (10, ["categories"])


def test_each_group_says_on_which_opinions_it_stands_apart():
    values = np.column_stack([np.tile([-1, 1], 15), np.repeat([0.8, -0.4, -0.4], 10)])
    network = on_a_path([0] * 30).with_opinions(Topics(["war", "tax"], values))
    found = grouped(network, [(range(10), range(10))])
    assert "opinions   agree and stand apart on tax (+0.80)\n" in as_summary(found)
    topics = json.loads(as_json(found))["groups"][0]["topics"]
    assert [(each["name"], each["agrees"], each["apart"]) for each in topics] == [
        ("tax", True, True),
        ("war", False, False),
    ]


def test_both_directions_are_told_and_a_leaky_chamber_is_marked():
    # Ten who all tell each other, and who also hear from each of ten others.
    edges = [(u, v) for u in range(20) for v in range(10) if u != v]
    network = Network(Graph.from_edges(*np.transpose(edges)), [1] * 10 + [-1] * 10)
    closed, leaky = (as_summary(grouped(network, [(range(10), range(size))])) for size in (8, 4))
    assert "100% of the members' edges stay inside" in closed
    assert "47% of the edges that reach them come from inside" in closed
    assert "the chamber alone" in leaky and "the chamber alone" not in closed

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ecdbench import Graph, Network
from ecdbench.report.network import neighbourhood
from ecdbench.report.network.answer import Answer
from ecdbench.report.network.drawing import set_drawing
from ecdbench.report.network.neighbourhood import neighbourhood_of
from ecdbench.report.network.thinning import HEAVIEST, MOST_EDGES
from tests.support.findings import grouped
from tests.support.networks import networks, task_for


@given(networks(), st.data())
def test_a_small_set_is_drawn_whole(network, data):
    graph = network.graph
    members = data.draw(st.sets(st.integers(0, graph.node_count - 1), min_size=1))
    scene = neighbourhood_of(task_for(network).judge(members))

    edges = set(zip(*(ends.tolist() for ends in graph.edges()), strict=True))
    drawn = members | {node for edge in edges if members & set(edge) for node in edge}
    assert set(scene.nodes[: scene.member_count]) == members
    assert sorted(scene.nodes) == sorted(drawn)
    assert scene.neighbour_total == len(drawn - members)
    shown = set(map(tuple, scene.nodes[scene.edges.drawn].tolist()))
    shown |= set() if graph.directed else {edge[::-1] for edge in shown}
    assert shown == {edge for edge in edges if set(edge) <= drawn}

    leaving = {node: len(set(graph.out_neighbours(node)) - members) for node in members}
    assert [leak.leaving for leak in scene.leaks] == sorted(filter(None, leaving.values()), reverse=True)[:10]
    for leak in scene.leaks:
        assert (leak.leaving, leak.leaving + leak.staying) == (
            leaving[leak.node],
            graph.out_degrees[leak.node],
        )

    drawing = set_drawing(Answer(grouped(network, [(sorted(members), None)])), scene)
    assert all(0 < dot.x < drawing.width and 0 < dot.y < drawing.height for dot in drawing.dots)


def test_a_large_set_is_thinned_along_its_edges():
    rng = np.random.default_rng(0)
    graph = Graph.from_edges(*rng.integers(30_000, size=(2, 300_000)), node_count=30_000)
    chamber = task_for(Network(graph, np.zeros(30_000))).judge(range(20_000))
    scene = neighbourhood_of(chamber)
    members = scene.nodes[: scene.member_count]
    assert len(set(members)) == neighbourhood.MOST_MEMBERS
    assert members.max() < 20_000 <= scene.nodes[scene.member_count :].min()
    assert {leak.node for leak in scene.leaks} <= set(members)
    assert set(scene.edges.drawn.flat) == set(range(len(scene.nodes)))
    assert scene.neighbour_total > 9_900
    assert np.array_equal(scene.nodes, neighbourhood_of(chamber).nodes)


def test_thinning_a_dense_set_leaves_no_node_without_an_edge():
    sources, targets = np.nonzero(np.ones((200, 200)))
    pendants = np.arange(200, 300)
    graph = Graph.from_edges([*sources, *pendants - 200], [*targets, *pendants], directed=False)
    scene = neighbourhood_of(task_for(Network(graph, np.zeros(300))).judge(range(200)))
    assert (len(scene.edges.drawn), scene.edges.total) == (MOST_EDGES, 19_900 + 100)
    assert set(scene.edges.drawn.flat) == set(range(300))


def test_a_complete_weighted_graph_shows_its_heaviest_ties_and_those_that_leave():
    sources, targets = np.triu_indices(40, 1)
    weights = np.random.default_rng(0).random(len(sources)) + (sources // 20 == targets // 20)
    graph = Graph.from_edges(sources, targets, weights=weights, directed=False)
    scene = neighbourhood_of(task_for(Network(graph, np.zeros(40))).judge(range(20)))
    matrix = graph.to_scipy().toarray()
    heaviest = {(node, other) for node in range(40) for other in np.argsort(-matrix[node])[:HEAVIEST]}
    lines = scene.nodes[scene.edges.drawn]
    leaving = (lines < 20).sum(axis=1) == 1
    assert set(map(frozenset, lines[~leaving])) == set(map(frozenset, heaviest))
    ratio = matrix[:20, 20:].sum() / (matrix[:20, :20].sum() / 2)
    assert leaving.sum() == round(ratio * (lines < 20).all(axis=1).sum()) > 0

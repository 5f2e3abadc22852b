"""The detectors that take their communities from igraph."""

import random

import igraph
import numpy as np
import pytest
from numpy.random import default_rng

from ecdbench import Categories, Graph, Network, Topics, thread_map
from ecdbench.detection.randomness import generator
from ecdbench_plugins.detectors.eva import Eva
from ecdbench_plugins.detectors.infomap import Infomap
from ecdbench_plugins.detectors.leiden import Leiden
from ecdbench_plugins.sources.lfr import Lfr
from tests.support.networks import task_for


def proposed(detector, graph, seed=0, available=None):
    task = task_for(Network(graph, np.zeros(graph.node_count)), available=available)
    return sorted(nodes.tolist() for nodes in detector.detect(task, default_rng(seed)))


def ring_of_cliques(count, size, directed):
    cliques = np.arange(count * size).reshape(count, size).tolist()
    edges = [(u, v) for clique in cliques for u in clique for v in clique]
    edges += [(cliques[number - 1][0], cliques[number][1]) for number in range(count)]
    return Graph.from_edges(*zip(*edges, strict=True), directed=directed), cliques


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("detector", [Leiden(), Infomap(), Infomap(directed=False, trials=2)], ids=str)
def test_finds_the_cliques_among_the_available_nodes(detector, directed):
    graph, cliques = ring_of_cliques(6, 5, directed)
    assert proposed(detector, graph) == cliques
    assert proposed(detector, graph, available=np.arange(30) >= 5) == cliques[1:]


def test_a_higher_resolution_parts_what_modularity_merges():
    graph, cliques = ring_of_cliques(30, 4, directed=False)
    assert len(proposed(Leiden(), graph)) < 30
    assert proposed(Leiden(resolution=3), graph) == cliques


@pytest.mark.parametrize("detector", [Leiden(), Infomap()], ids=str)
def test_the_seed_alone_decides_and_the_caller_s_generator_is_left_alone(detector):
    graph = Graph.from_edges(*default_rng(0).integers(300, size=(2, 600)), directed=False)
    random.seed(1)
    untouched = igraph.Graph.Erdos_Renyi(20, m=20).get_edgelist()
    random.seed(1)
    first, other, again = thread_map(lambda seed: proposed(detector, graph, seed), [0, 1, 0])
    assert first == again != other
    assert igraph.Graph.Erdos_Renyi(20, m=20).get_edgelist() == untouched


THIRD = np.arange(30) // 10
THIRDS = np.arange(30).reshape(3, 10).tolist()
COMPLETE = Graph.from_scipy(np.ones((30, 30)))


def proposed_on(detector, network):
    return sorted(nodes.tolist() for nodes in detector.detect(task_for(network), default_rng(0)))


@pytest.mark.parametrize("detector", [Leiden(), Infomap(), Eva()], ids=str)
@pytest.mark.parametrize("unit", [1e-4, 1e4])
def test_weights_alone_show_the_groups_in_any_unit(detector, unit):
    graph = Graph.from_scipy(unit * np.where(THIRD[:, None] == THIRD, 20, 1), weighted=True)
    assert proposed(detector, graph) == THIRDS


@pytest.mark.parametrize("detector", [Leiden, Infomap])
@pytest.mark.parametrize(
    "opinions",
    [THIRD - 1.0, Categories("abc", THIRD), Topics("ab", np.array([[1, 0], [-1, 0], [0, 1]])[THIRD])],
    ids=["plain", "categories", "topics"],
)
def test_opinions_alone_show_the_groups_once_they_weigh_the_edges(detector, opinions):
    network = Network(COMPLETE, np.zeros(30)).with_opinions(opinions)
    assert proposed_on(detector(opinion_width=0.3), network) == THIRDS
    assert THIRDS[0] not in proposed_on(detector(), network)


def test_eva_takes_categories_as_its_labels():
    # The principal axis of three equal categories has the third at 0, and two bins would merge it.
    network = Network.from_space(COMPLETE, Categories("abc", THIRD))
    assert proposed_on(Eva(alpha=0.99, bins=2, max_conductance=1), network) == THIRDS


@pytest.mark.parametrize("directed", [False, True])
def test_infomap_divides_a_graph_that_one_module_describes_more_briefly(directed):
    dataset = Lfr(nodes=1000, mixing=0.5).load(generator(0, 0, "source"))  # igraph 1.0 gives one module.
    graph = Graph.from_scipy(dataset.graph.to_scipy(), directed=directed)
    modules = list(map(set, proposed(Infomap(trials=3), graph)))
    overlaps = [
        max(len(module & chamber) / len(module | chamber) for module in modules)
        for chamber in (set(nodes.tolist()) for nodes in dataset.truth)
    ]
    assert np.mean(overlaps) > 0.5


def test_infomap_still_proposes_a_main_component_that_is_one_module():
    cliques = [(u, v) for clique in (range(12), range(12, 17)) for u in clique for v in clique]
    assert list(range(12)) in proposed(Infomap(), Graph.from_edges(*zip(*cliques, strict=True)))

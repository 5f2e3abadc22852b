import networkx
from ecdbench_example.louvain import Louvain

import ecdbench
from ecdbench.testing import check_component


def test_keeps_the_contract():
    check_component(Louvain())


def test_finds_the_like_minded_clique_without_its_dissenter():
    """By name, so this one needs the package to be installed."""
    graph = networkx.barbell_graph(15, 0)
    opinions = {node: 0.9 if node < 15 else (-1) ** node * 0.5 for node in graph} | {3: -0.9}
    (chamber,) = ecdbench.detect(graph, opinions, method="louvain").chambers
    assert set(chamber.members) == set(range(15)) - {3}

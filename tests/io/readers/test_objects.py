"""Python objects go in, and the caller's own ids come out."""

import networkx
import numpy as np
import pandas
import pyarrow
import pytest
from scipy import sparse

from ecdbench import Graph, InputError, Network, ReadOptions, read_dataset, read_network
from ecdbench.io.readers.loading import read_with_members
from tests.support.reading import both_ways, edges_of, opinions_of

EDGES = [(2, 0), (0, 2), (0, 1)]
OPINIONS = {0: -0.5, 1: 0.25, 2: 1.0}
MATRIX = np.array([[0, 1, 3], [0, 0, 0], [1, 0, 0]])


def as_igraph():
    import igraph

    return igraph.Graph(EDGES, directed=True)


GRAPHS = {
    "networkx": lambda: networkx.MultiDiGraph({0: [1, 1, 2], 1: [1], 2: [0]}),
    "igraph": as_igraph,
    "sparse array": lambda: sparse.coo_array(([1, 1, 1, 0], ([0, 0, 2, 1], [1, 2, 0, 2]))),
    "sparse matrix": lambda: sparse.lil_matrix(MATRIX),
    "dense matrix": lambda: MATRIX,
    "pandas": lambda: pandas.DataFrame(EDGES),
    "pandas, named": lambda: pandas.DataFrame(EDGES, columns=["from", "to"]).assign(w=1)[["w", "to", "from"]],
    "pandas, adjacency": lambda: pandas.DataFrame(MATRIX),
    "Arrow": lambda: pyarrow.table({"source": [2, 0, 0], "target": [0, 2, 1]}),
    "pairs": lambda: iter(EDGES),
    "array of pairs": lambda: np.array(EDGES),
    "two rows": lambda: np.array([*EDGES, (1, 1)]).T,
    "Graph": lambda: Graph.from_scipy(sparse.csr_array(MATRIX)),
}
STATEMENTS = [
    OPINIONS,
    {str(name): value for name, value in OPINIONS.items()},
    list(OPINIONS.values()),
    np.array(list(OPINIONS.values()), dtype=np.float32),
    pandas.Series(OPINIONS).iloc[::-1],
    pandas.DataFrame({"leaning": OPINIONS}).iloc[::-1],
    pandas.DataFrame({"x": [1.0, -0.5, 0.25], "who": [2, 0, 1]}),
    pyarrow.table({"id": list(OPINIONS), "opinion": list(OPINIONS.values())}),
    pyarrow.array(OPINIONS.values()),
]


@pytest.mark.parametrize("kind", GRAPHS)
def test_every_graph_with_every_form_of_opinions(kind):
    for opinions in STATEMENTS:
        network = read_network(GRAPHS[kind](), opinions)
        assert (edges_of(network.graph), opinions_of(network)) == (set(EDGES), OPINIONS)


def test_any_hashable_is_an_id():
    ids = [("a", 1), 7, "7", frozenset([1]), " padded ", 2.5]
    opinions = dict(zip(ids, [-1, -0.5, 0, 0.25, 0.5, 1], strict=True))
    graph = networkx.path_graph(ids)
    networkx.set_node_attributes(graph, opinions, "side")
    frame = pandas.DataFrame(list(graph.edges), columns=["source", "target"])
    for given in [
        (graph, "side"),
        (graph, list(opinions.values())),
        (graph.edges, opinions),
        (frame, opinions),
    ]:
        network = read_network(*given)
        assert (opinions_of(network), edges_of(network.graph)) == (opinions, both_ways(graph.edges))


def test_igraph_names_and_attributes():
    graph = as_igraph()
    graph.vs["name"], graph.vs["side"] = ["cy", "bo", "al"], [True, False, True]
    assert opinions_of(read_network(graph, "side")) == {"al": 1, "bo": -1, "cy": 1}


def test_an_array_follows_the_graphs_own_order_and_says_so(notices):
    assert opinions_of(read_network(networkx.DiGraph(EDGES), [1, -0.5, 0.25])) == OPINIONS
    assert "not by number" in notices.text


def test_files_and_objects_mix(tmp_path):
    (tmp_path / "edges").write_text("2,0\n0,2\n0,1\n")
    (tmp_path / "opinions").write_text("0,-0.5\n1,0.25\n2,1\n3,0\n")
    assert opinions_of(read_network(EDGES, tmp_path / "opinions")) == {**OPINIONS, 3: 0}
    network = read_network(str(tmp_path / "edges"), {**OPINIONS, 3: 0})
    assert network.graph.ids == ("0", "1", "2", "3")
    assert read_with_members(network, None, [3, "1", np.int64(0)], ReadOptions())[1].tolist() == [3, 1, 0]
    with pytest.raises(InputError, match="no node 9; its ids look like '0'"):
        read_with_members(network, None, [1, 9], ReadOptions())
    with pytest.raises(InputError, match="a collection of ids"):
        read_with_members(network, None, "12", ReadOptions())


def test_a_network_passes_unchanged_but_for_its_direction():
    network = Network(Graph.from_edges([0], [1], ids=["b", "a"]), [0, 1])
    assert read_network(network).graph is network.graph
    turned = read_network(network, options=ReadOptions(reverse=True))
    assert (edges_of(turned.graph), opinions_of(turned)) == ({("a", "b")}, {"b": 0, "a": 1})


def test_an_undirected_graph_has_no_direction_to_keep():
    assert read_dataset(networkx.path_graph(3), options=ReadOptions(directed=True)).graph.edge_count == 4


@pytest.mark.parametrize(
    ("graph", "opinions", "message"),
    [
        (7, None, "the graph must be a path.*not int"),
        ([], None, "no nodes"),
        ([(1, 2), (3,)], None, r"a source and a target, not \(3,\)"),
        ([([1], [2])], None, "hashable"),
        (sparse.csr_array((2, 3)), None, "must be square"),
        (np.zeros((4, 5)), None, "neither"),
        (pandas.DataFrame({"source": [1, 2], "target": [2, None]}), None, "row 2: 2 has no target"),
        (EDGES, None, "need opinions"),
        (EDGES, [1, -1], "2 values without ids"),
        (EDGES, np.zeros((3, 2, 2)), r"not ndarray of shape \(3, 2, 2\)"),
        (EDGES, {0: 1, 1: None, 2: np.nan}, "no opinion for 2 nodes"),
        (EDGES, {0: 1, 1: 0.5, 2: 4}, "at 2: the opinion '4' is outside"),
        (networkx.karate_club_graph(), "clb", "did you mean 'club'"),
        (networkx.path_graph(3), "leaning", "unknown node attribute 'leaning'"),
    ],
)
def test_what_is_refused(graph, opinions, message):
    with pytest.raises(InputError, match=message):
        read_network(graph, opinions)

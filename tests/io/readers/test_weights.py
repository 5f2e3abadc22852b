"""Weights, from every format and object that has them."""

import io

import networkx
import numpy as np
import pandas
import pytest
from scipy import io as matrix_io
from scipy import sparse

from ecdbench import InputError, ReadOptions, read_dataset, read_network
from tests.io.readers.test_ties import FILES, ROWS, as_networkx
from tests.support.reading import weights_of

POSITIVE = {(u, v): weight for u, v, weight, _ in ROWS if weight > 0}
SYMMETRIC = np.array([[0, 2, 0.5], [2, 0, 0], [0.5, 0, 0]])


def weighed(graph, **options):
    return read_dataset(graph, None, ReadOptions(weighted=True, **options)).graph


@pytest.mark.parametrize("form", FILES)
def test_every_format_has_the_same_weights(read, form):
    assert not read(FILES[form]()).graph.weighted
    with pytest.raises(InputError, match=r"from 'd' to 'a' has the weight -2.*--min-weight 0"):
        read(FILES[form](), weighted=True, weight_column="weight")
    assert weights_of(read(FILES[form](), weighted=True, directed=True, min_weight=0).graph) == POSITIVE


def test_every_object_has_the_same_weights():
    import igraph

    frame = pandas.DataFrame(ROWS, columns=["source", "target", "weight", "kind"])
    for graph in (as_networkx(), igraph.Graph.from_networkx(as_networkx()), frame, [r[:3] for r in ROWS]):
        assert weights_of(weighed(graph, directed=True, min_weight=0)) == POSITIVE


def saved(write, matrix):
    write(file := io.BytesIO(), matrix)
    return file.getvalue()


@pytest.mark.parametrize("directed", [None, True, False])
def test_a_symmetric_matrix_counts_once(read, directed):
    matrix = sparse.csr_array(SYMMETRIC)
    files = [
        pandas.DataFrame(SYMMETRIC, list("abc"), list("abc")).to_csv(),
        saved(matrix_io.mmwrite, matrix),
        saved(sparse.save_npz, matrix),
        saved(matrix_io.savemat, {"A": matrix}),
        "dl n=3\ndata:\n0 2 .5\n2 0 0\n.5 0 0\n",
        "from,to,weight\n1,2,2\n2,1,2\n1,3,0.5\n3,1,0.5\n",
    ]
    graphs = [read(file, weighted=True, directed=directed).graph for file in files]
    graphs += [weighed(it, directed=directed) for it in (SYMMETRIC, matrix, networkx.Graph(SYMMETRIC))]
    for graph in graphs:
        assert graph.to_scipy().toarray().tolist() == SYMMETRIC.tolist()


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("from,to,n\na,b,2\nb,a,1\na,b,0.5\nb,c,0\n", {}, {"ab": 2.5, "ba": 1}),
        ("from,to,n\na,b,2\nb,a,1\n", {"directed": False}, {"ab": 3, "ba": 3}),
        ("from,to,n\na,b,2\na,b,3\n", {}, {"ab": 5, "ba": 5}),
        ("from,to,n\na,b,2\nb,c,1\nc,c,9\n", {"reverse": True}, {"ba": 2, "cb": 1}),
        ("from,to,year,tweet_id\na,b,2020,7\na,b,2021,8\nb,a,2020,9\n", {}, {"ab": 2, "ba": 1}),
        ("a b 1600000000\na b 1600000009\nb a 1600000011\n", {}, {"ab": 2, "ba": 1}),
        ("from,to,likes\na,b,0\na,b,7\nb,a,3\n", {"weight_column": "rows"}, {"ab": 2, "ba": 1}),
        ("from,to,count,weight\na,b,7,2\nb,a,7,3\n", {}, {"ab": 2, "ba": 3}),
        ("from,to,weight\na,b,2\nb,a,3\nb,c,\n", {"min_weight": 0}, {"ab": 2, "ba": 3}),
        ("from,to,weight,k\na,b,2,u\nb,a,3,u\nb,c,-1,v\n", {"where": "k=u"}, {"ab": 2, "ba": 3}),
        ('*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Arcs\n1 2\n*Edges\n2 3 4\n', {}, {"ab": 1, "bc": 4, "cb": 4}),
    ],
)
def test_rows_add_up(read, text, options, expected):
    graph = read(text, weighted=True, **options).graph
    assert {u + v: weight for (u, v), weight in weights_of(graph).items()} == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,weight\na,b,2\nb,c,\n", "line 3: the edge from 'b' to 'c' has no weight.*--min-weight"),
        ("graph [ edge [ source 1 target 2 weight 2 ] edge [ source 2 target 3 ] ]", "no weight.*--min-w"),
        ("from,to,weight\na,b,2\nb,c,#DIV/0!\n", "line 3: the weight '#DIV/0!' is not a number"),
        ("from,to,weight\na,b,2\nb,c,1e999\n", "line 3: .* has the weight inf"),
        ("from,to,calls,mails\na,b,2,3\n", "--weight-column, from 'calls', 'mails', or rows"),
    ],
)
def test_what_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, weighted=True)


def test_weights_outlast_dropped_nodes_and_a_second_reading():
    options = ReadOptions(weighted=True, directed=True, missing="drop", categories=True)
    network = read_network([(0, 1, 2), (1, 2, 3), (2, 3, 4)], {0: "x", 1: "y", 2: "z"}, options)
    assert weights_of(read_network(network).graph) == {(0, 1): 2, (1, 2): 3}
    assert weights_of(read_network(network.graph, [1, 0, -1]).graph) == {(0, 1): 2, (1, 2): 3}
    again = read_network(network, None, ReadOptions(reverse=True, min_weight=3, drop_isolates=True))
    assert (weights_of(again.graph), again.space.codes.tolist()) == ({(2, 1): 3}, [1, 2])

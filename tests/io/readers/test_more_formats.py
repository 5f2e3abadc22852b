"""GDF, node-link JSON, UCINET DL, npz and MATLAB files, and the habits of the programs that write graphs."""

import json
import struct

import networkx
import numpy as np
import pytest
from scipy import sparse
from scipy.io import savemat

from ecdbench import InputError, read_dataset
from ecdbench.io.readers import limits
from tests.io.readers.test_bad_files import saved
from tests.support.reading import edges_of, opinions_of, pairs

GDF = """nodedef>name VARCHAR,label VARCHAR,leaning DOUBLE default 0.5
a,'Lee, Ann',-1
'b',"Bo ""B""
Chan",1
c,'Cy's page',
edgedef>node1 VARCHAR,node2 VARCHAR,directed BOOLEAN
a,b,true
b,c,false
"""
MATRIX = sparse.csr_array([[0, 2, 0], [1, 0, 1], [0, 0, 0]])
NPZ = saved(lambda file: sparse.save_npz(file, MATRIX))


def mat(**variables):
    return saved(lambda file: savemat(file, variables, do_compression=True))


def test_gdf(read):
    dataset = read(GDF)
    assert (opinions_of(dataset), edges_of(dataset.graph)) == (
        {"a": -1, "b": 1, "c": 0.5},
        pairs("a>b b>c c>b"),
    )
    assert dataset.labels == ["Lee, Ann", 'Bo "B"\nChan', "Cy's page"]


A, B = {"id": "a", "opinion": 1}, {"id": 2**63 + 1, "opinion": -0.5}
LINK = {"source": "a", "target": 2**63 + 1}
NODE_LINK = {
    "networkx": {"graph": {}, "nodes": [A, B], "edges": [LINK]},
    "D3": {"nodes": [A, B], "links": [{"source": 0, "target": 1}]},
    "Cytoscape": {"elements": {"nodes": [{"data": A}, {"data": B}], "edges": [{"data": LINK}]}},
}


@pytest.mark.parametrize("writer", NODE_LINK)
def test_node_link_json(read, writer):
    graph = {"directed": True, **NODE_LINK[writer]}
    for indent in (None, 2):
        dataset = read(json.dumps(graph, indent=indent))
        assert opinions_of(dataset) == {"a": 1, str(2**63 + 1): -0.5}
        assert edges_of(dataset.graph) == {("a", str(2**63 + 1))}


@pytest.mark.parametrize(
    ("key", "names", "expected"), [("name", ["2", "0", "1"], "2>0 0>1"), ("id", [2, 0, 1], "0>1 1>2")]
)
def test_numbers_in_links_are_positions_only_where_the_nodes_are_named_in_text(read, key, names, expected):
    links = [{"source": 0, "target": 1}, {"source": 1, "target": 2}]
    graph = {"directed": True, "nodes": [{key: name} for name in names], "links": links}
    assert edges_of(read(json.dumps(graph)).graph) == pairs(expected)


@pytest.mark.parametrize(
    "text",
    [
        "DL\nN=3\nFORMAT = FULLMATRIX\nLABELS:\na\nb\nc\nDATA:\n0 2 0\n1 0 1\n0 0 0",
        "dl n = 3, labels: a,b,c\ndata:\n0 2.5 0 1\n0 1 0 0 0\n",
        "dl nr=3 nc=3 diagonal absent\nrow labels:\na b c\ncolumn labels:\na b c\ndata:\n1 0\n1 1\n0 0\n",
        "dl n=3\nlabels embedded\ndata:\na b c\na 0 1 0\nb 1 0 1\nc 0 0 0\n",
        'dl\nformat = edgelist1\nn = 3\nlabels:\n"a"\n"b"\n"c"\ndata:\n1 2 4\n2 1\n2 3 1\n',
        "DL n=3 format=edgelist1\nlabels embedded:\ndata:\na b\nb a\nb c\n",
        "dl n 3 format nodelist1\nlabels embedded\ndata:\na b\nb a c\nc\n",
    ],
)
def test_ucinet(read, text):
    assert edges_of(read(text).graph) == pairs("a>b b>a b>c")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("dl n=3 format=nodelist1b\ndata:\n2 2 3\n0\n1 1\n", "1>2 1>3 3>1"),
        ("dl n=3 format=el1\nlabels:\nc,b,a\nlabels embedded\ndata:\na b\nb a\n", "a>b b>a"),
        ("dl n=2 nm=2\nlabels embedded\ndata:\na b\na 0 1\nb 0 0\na b\nb 1 0\na 0 0\n", "a>b b>a"),
        ("nodedef>name VARCHAR\na\nb\nedgedef>weight DOUBLE,directed BOOLEAN,node2,node1\n2,true,b,a", "a>b"),
        (
            '{"directed": true, "nodes": [{"id": "1"}, {"id": "2"}, {"id": "3"}], '
            '"links": [{"source": 1, "target": 2}]}',
            "1>2",
        ),
        (
            '{"options": {"type": "mixed"}, "nodes": [{"key": "a"}, {"key": "b"}, {"key": "c"}], "edges": '
            '[{"source": "a", "target": "b"}, {"source": "b", "target": "c", "undirected": true}]}',
            "a>b b>c c>b",
        ),
        (
            '[{"data": {"id": "a"}}, {"data": {"id": "b"}}, {"data": {"source": "a", "target": "b"}}]',
            "a>b b>a",
        ),
        (
            '{"graph": {"directed": true, "nodes": {"a": {}, "b": {}}, "edges": [{"from": "a", "to": "b"}]}}',
            "a>b",
        ),
        (json.dumps(networkx.cytoscape_data(networkx.DiGraph([(1, 2), (2, 3)]))), "1>2 2>3"),
        (json.dumps(networkx.adjacency_data(networkx.DiGraph([(1, 2), (2, 3)]))), "1>2 2>3"),
        ("[[1, 2], [2, 1], [2, 3]]", "1>2 2>1 2>3"),
    ],
)
def test_variants_of_the_formats(read, text, expected):
    dataset = read(text)
    assert (edges_of(dataset.graph), dataset.opinions) == (pairs(expected), None)


@pytest.mark.parametrize("wanted", ["2", "kin", ":2"])
def test_the_relations_of_pajek(read, wanted):
    for arcs in (
        '*Arcs :1 "foe"\n*Arcs :2 "kin"\n*Arcs\n1: 1 2\n2: 2 3 4\n',
        '*Arcs :1\n1 2\n*Arcs :2 "kin"\n2 3',
    ):
        assert edges_of(read(f"*Vertices 3\n{arcs}", where=f"relation={wanted}").graph) == pairs("2>3")


def cells_of_a_mat_file(rows, columns):
    """A cell array of one empty cell, whose header says otherwise."""
    file = saved(lambda file: savemat(file, {"A": np.array([[[]], None], dtype=object)[:1]}))
    return file.replace(struct.pack("<4i", 5, 8, 1, 1), struct.pack("<4i", 5, 8, rows, columns), 1)


def test_ucinet_with_half_a_matrix_or_several_relations(read):
    assert edges_of(read("dl n=3 format=lowerhalf data:\n0\n1 0\n0 0 0\n").graph) == pairs("1>2 2>1")
    text = "DL N=2 NM=2\nLEVEL LABELS:\nadvice\nfriend\nDATA:\n0 1\n0 0\n0 0\n1 0\n"
    assert edges_of(read(text, where="relation=friend", directed=True).graph) == pairs("2>1")


def test_sparse_matrices_count_their_rows_as_the_opinions_do(read):
    assert edges_of(read(NPZ).graph) == pairs("0>1 1>0 1>2")
    for file in (NPZ, mat(A=MATRIX), mat(Problem={"A": MATRIX, "name": "x"}), mat(A=MATRIX.toarray())):
        assert edges_of(read(file, "0,1\n1,0.5\n2,-1\n").graph) == pairs("0>1 1>0 1>2")
        assert edges_of(read(file, "1,1\n2,0.5\n3,-1\n", min_weight=2, directed=True).graph) == pairs("1>2")
    assert opinions_of(read(mat(A=MATRIX, opinion=[1, 0.5, -1]))) == {"1": 1, "2": 0.5, "3": -1}


def test_a_matlab_file_is_held_to_the_limits_before_it_is_unpacked(read, monkeypatch):
    monkeypatch.setattr(limits, "FREE_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more than 200 times"):
        read(mat(A=np.zeros((500, 500))))


def test_gephi_gives_each_edge_of_gml_its_direction(read):
    text = "graph [ directed 1 edge [ source a target b directed 0 ] edge [ source b target c directed 1 ] ]"
    assert (
        edges_of(read(text).graph)
        == edges_of(read(text.replace("directed 1 e", "e")).graph)
        == pairs("a>b b>a b>c")
    )


def graphml(key, *data):
    nodes = "".join(f'<node id="n{n}"><data key="k">{text}</data></node>' for n, text in enumerate(data))
    graph = f'<graph>{nodes}<edge source="n0" target="n1"/></graph>'
    return f'<graphml><key id="k" for="node" {key}/>{graph}</graphml>'


def test_yed_graph_tool_and_igraph(read, notices):
    shapes = [
        f"<y:ShapeNode><y:NodeLabel>{name}<y:LabelModel/></y:NodeLabel></y:ShapeNode>"
        for name in ("ann", "bo")
    ]
    assert read(graphml('yfiles.type="nodegraphics"', *shapes), "ann,1\nbo,-1\n").graph.ids == ("ann", "bo")
    floats = graphml('attr.name="opinion"', "0x1p-1", "-0x1.999999999999ap-4", "0x0p+0")
    assert read(floats).opinions.tolist() == [0.5, -0.1, 0]
    assert "rounded" not in notices.text
    read(graphml('attr.name="name"', "1.10345678901235e+18", "1.10345678901235e+18"))
    assert "'1.10345678901235e+18' has been rounded" in notices.text
    assert read('*Vertices 2\n1 "Ann &#34;A&#34;"\n2 "b\\c"\n*Edges\n1 2\n').graph.ids == ('Ann "A"', "b\\c")


@pytest.mark.parametrize(
    "above", ["Our class, 1999\n\n", "/* saved today */\n", "*** friends ***\n*Network x\n"]
)
def test_a_pajek_vector_follows_the_vertices_whatever_their_labels(read, above):
    dataset = read(f"{above}*Vertices 3\n1 3\n2 1\n3 2\n*Edges\n1 2\n", "*Vertices 3\n0.3\n0.1\n-0.2\n")
    assert opinions_of(dataset) == {"1": 0.1, "2": -0.2, "3": 0.3}


def test_opinions_that_change_over_time(read, notices):
    values = '<attvalue for="0" value="0.5" start="10"/><attvalue for="0" value="-1" start="9" end="10"/>'
    text = f"""<gexf><graph mode="dynamic">
    <attributes class="node"><attribute id="0" title="opinion"/></attributes>
    <node id="a"><attvalues>{values}</attvalues></node>
    <node id="b"><attvalues><attvalue for="0" value="1"/></attvalues></node>
    <edge source="a" target="b"/></graph></gexf>"""
    with pytest.raises(InputError, match=r"'a' has two opinions.*--repeated-opinions"):
        read(text)
    assert opinions_of(read(text, repeated_opinions="last")) == {"a": 0.5, "b": 1}
    assert "all times are merged" in notices.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (GDF.replace("a,b,true", "a,b,true,1"), "line 7: it has 4 fields"),
        (GDF + "c", "line 9: an edge lacks"),
        ('{"nodes": [{"id": 1}], "links": [', "JSON is truncated"),
        ('["ann", "bo", "cy"]', "else use CSV"),
        ("[1, 2, 3]", "else use CSV"),
        ('{"users": []}', "lists of 'nodes' and 'links'"),
        ("dl n=2 data:\n0 1 0", "not 2 by 2 numbers"),
        ("dl nr=2 nc=3 data:\n0 1 0 0 1 0", "one set of nodes"),
        ("dl n=2 format=el1 data:\n1 3", "'3' is not a .* number from 1 to 2"),
        ("dl n=19000000 data:\n0 1", "declares 19,000,000 nodes in only 23 bytes"),
        ("dl n=14000 data:\n0 1", "not 14,000 by 14,000 numbers, as only 2 follow"),
        ("*Vertices 19000000\n*Edges\n1 2", "declares 19,000,000 nodes"),
        ("%%MatrixMarket matrix coordinate pattern general\n19000000 19000000 1\n1 2", "declares 19,000,000"),
        (cells_of_a_mat_file(15000, 15000), "declares 225,000,000 cells"),
        ("dl n=2 format=blockmatrix data:\n1", "the DL format 'blockmatrix' is not read"),
        ("dl n=2 format=nodelist1b data:\n2 1", "starts with the number of nodes"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n2 3 1\n2 1", "size line '2 3 1' is invalid"),
        ("dl n=2 nm=2 data:\n0 1 0 0", "declares 2 matrices and holds 1"),
        ("4 4\n2 3 4\n1 3\n1 2\n1\n", "METIS"),
        ("*Node data\nID\na\n", "a VNA file"),
        ('{"nodes": [1, 2], "links": []}', "the JSON graph is truncated, damaged or of a kind not read$"),
        ('{"a": 1}\n{"a": 2', "line 2: the JSON is truncated"),
        ("dl n=2000000000 data:\n0", "more than the limit"),
        (saved(lambda file: np.savez(file, format=np.array([{}]))), "npz file is .*of a kind not read"),
        (
            saved(lambda file: sparse.save_npz(file, sparse.coo_array((2 * 10**9,) * 2))),
            "more than the limit",
        ),
        (saved(lambda file: sparse.save_npz(file, sparse.coo_array((2, 3)))), "must be square"),
        (mat(A=MATRIX, B=MATRIX), "one square matrix, and has 'A', 'B'"),
        (mat(A=MATRIX)[:-9], "damaged"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_what_is_refused(read, content, message):
    with pytest.raises(InputError, match=f"edges.*{message}"):
        read(content)


def test_the_public_books_keep_their_titles_as_labels(data_folder):
    dataset = read_dataset(data_folder / "polbooks.gml", {str(node): 0.5 for node in range(105)})
    assert (dataset.graph.ids[1], dataset.labels[1]) == ("1", "Bush vs. the Beltway")


def test_the_labels_of_yed_live(read):
    node = '<node id="n{}"><data key="d"><y:Label><y:Label.Text>{}</y:Label.Text></y:Label></data></node>'
    nodes = node.format(0, "ann") + node.format(1, "bo")
    text = f'<graphml xmlns:y="y"><graph>{nodes}<edge source="n0" target="n1"/></graph></graphml>'
    assert read(text).graph.ids == ("ann", "bo")


def test_values_whose_times_are_open_intervals(read):
    values = '<attvalue for="lean" value="1" startopen="9"/><attvalue for="lean" value="-1" startopen="2"/>'
    nodes = "".join(f'<node id="{name}"><attvalues>{values}</attvalues></node>' for name in "ab")
    text = f'<gexf><graph><nodes>{nodes}</nodes><edges><edge source="a" target="b"/></edges></graph></gexf>'
    assert read(text, repeated_opinions="last").opinions.tolist() == [1, 1]

"""The forms of GML, GraphML, GEXF, Pajek, Matrix Market and xlsx that people have."""

import io

import openpyxl
import pyarrow
import pytest
from pyarrow import parquet

from ecdbench import InputError, ReadOptions, read_dataset, read_network
from tests.support.reading import edges_of, opinions_of, pairs

GML = """Creator "someone"
graph [ directed 1  # a remark
  node [ id 0 label "Ann &amp; Co" value "l" graphics [ id 9 ] ]
  node [ id 1 label "Bo [2]" value "c" ]
  node [ id 1234567890123456789 label "Cy" value "c" ]
  edge [ source 0 target 1 ] edge [ source 0 target 1 ] edge [ source 1 target 1 ]
]
"""
GRAPHML = """<?xml version="1.0" encoding="{encoding}"?>
<!DOCTYPE graphml SYSTEM "graphml.dtd">
<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph edgedefault="directed">
<key id="d0" for="node" attr.name="leaning"><default>0.5</default></key>
<edge source="a" target="Иван"/><edge source="a" target="c" directed="false"><data key="d0">9</data></edge>
<node id="a"><data key="d0">-1</data></node><node id="Иван"/><node id="c"/>
</graph></graphml>
"""
GEXF = """<gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz"><graph>
<attributes class="node"><attribute id="0" title="flock"/></attributes>
<attributes class="edge"><attribute id="0" title="kind"/></attributes><nodes>
<node id="1" label="Ann"><attvalues><attvalue for="0" value="red"/></attvalues><viz:size value="3"/></node>
<node id="2" label="Bo"><attvalues><attvalue for="0" value="blue"/></attvalues></node></nodes>
<edges><edge source="1" target="2"><attvalues><attvalue for="0" value="x"/></attvalues></edge></edges>
</graph></gexf>
"""
PAJEK = """*Network friends
% a remark
*Vertices 3
1 "Ann Lee" 0.1 0.2 0.5
2 "Bo"
3 "Cy"
*Arcs
1 2 1
*Edgeslist
3 1 2
*Partition position
*Vertices 3
1
2
3
*Vector age
*Vertices 3
30
40
50
"""
MATRIX = "%%MatrixMarket matrix coordinate real general\n% a remark\n"


def test_gml(read):
    dataset = read(GML)
    assert opinions_of(dataset) == {"0": 1, "1": -1, "1234567890123456789": -1}
    assert edges_of(dataset.graph) == pairs("0>1")


def test_labels_are_the_ids_when_the_opinions_or_the_user_say_so(read):
    labels = ("Ann & Co", "Bo [2]", "Cy")
    assert read(GML, "Ann & Co,1\nBo [2],0\nCy,-1\n").graph.ids == labels
    assert read(GML, id_column="label").graph.ids == labels
    assert read(PAJEK, "1,1\n2,0\n3,-1\n").graph.ids == ("1", "2", "3")


def test_labels_that_are_numbers_beat_positions(read):
    text = 'graph [ node [ id 0 label "1" ] node [ id 1 label "2" ] node [ id 2 label "0" ] '
    dataset = read(text + "edge [ source 0 target 1 ] ]", "0,0.5\n1,1\n2,-1\n")
    assert edges_of(dataset.graph) == pairs("1>2 2>1")


def test_igraph_keeps_its_ids_in_name(read):
    nodes = '<node id="n0"><data key="v">bo</data></node><node id="n1"><data key="v">al</data></node>'
    graph = f'<graph>{nodes}<edge source="n0" target="n1"/></graph>'
    text = f'<graphml><key id="v" attr.name="name"/>{graph}</graphml>'
    assert read(text).graph.ids == ("al", "bo")


@pytest.mark.parametrize("encoding", ["UTF-8", "UTF-16", "windows-1251", "Shift_JIS"])
def test_graphml(read, encoding):
    dataset = read(GRAPHML.format(encoding=encoding).encode(encoding))
    assert opinions_of(dataset) == {"a": -1, "c": 0.5, "Иван": 0.5}
    assert edges_of(dataset.graph) == pairs("a>Иван a>c c>a")


def test_gexf_and_an_attribute_that_is_taken_only_when_opinions_are_needed(read, tmp_path):
    assert read(GEXF).opinions is None
    network = read_network(tmp_path / "edges")
    assert (opinions_of(network), network.graph.directed) == ({"1": 1, "2": -1}, False)
    assert opinions_of(read("1,2\n", GEXF)) == {"1": 1, "2": -1}


def test_pajek(read):
    dataset = read(PAJEK, opinion_column="position", opinion_range=(1, 3))
    assert opinions_of(dataset) == {"Ann Lee": -1, "Bo": 0, "Cy": 1}
    assert len(edges_of(dataset.graph)) == 5 and ("Bo", "Ann Lee") not in edges_of(dataset.graph)
    assert edges_of(read("*Vertices 2\n*Matrix\n0 1\n0 0\n").graph) == pairs("1>2")


def test_a_pajek_project_keeps_the_order_of_its_numbers(read):
    project = PAJEK.replace("Ann Lee", "Zoe")
    assert read(project, opinion_range=(1, 3)).graph.ids == ("Zoe", "Bo", "Cy")
    assert read(project.partition("*Partition")[0]).graph.ids == ("Bo", "Cy", "Zoe")


def test_matrix_market(read):
    graph = read(MATRIX + "4 4 3\n1 2 0.5\n2 3 0\n3 1 1 ").graph
    assert (graph.node_count, edges_of(graph)) == (4, pairs("1>2 3>1"))
    symmetric = "%MatrixMarket matrix coordinate pattern symmetric\r\n2 2 1\r\n2 1\r\n"
    assert edges_of(read(symmetric, directed=True).graph) == pairs("1>2 2>1")


def workbook(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def test_one_workbook_holds_both_tables(read):
    book = workbook(
        About=[["Exported today"]],
        Nodes=[["Id", "Opinion"], [1.0, -0.5], ["007", 1]],
        Edges=[["Our network"], [], [None, "Vertex 1", "Vertex 2"], [None, 1, "007"]],
    )
    dataset = read(book, book)
    assert (opinions_of(dataset), edges_of(dataset.graph)) == ({"1": -0.5, "007": 1}, pairs("1>007 007>1"))


def test_ids_that_a_workbook_has_rounded_are_refused(read):
    with pytest.raises(InputError, match="has been rounded"):
        read(workbook(Edges=[["from", "to"], [1234567890123456789, 5]]))


def test_typed_columns_become_text(tmp_path):
    columns = {"from": [2**63 - 1, 5], "to": [5.0, 6.0], "tags": [["a"], []]}
    parquet.write_table(pyarrow.table(columns), tmp_path / "edges")
    assert read_dataset(tmp_path / "edges").graph.ids == ("5", "6", str(2**63 - 1))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GML[:-3], r"line 2: 'graph \[' is never closed"),
        (GML[:60], "line 3: .* truncated"),
        (GML.replace("id 1 ", "id 0 "), "line 4: a second node has the id '0'"),
        (GML.replace("target 1 ]", "]", 1), "line 6: an edge lacks"),
        (GML + "graph [ ]", "line 8: a second graph"),
        ("graph [ ]", "no nodes"),
        (GEXF[:-20], "line 6: the XML is truncated"),
        ('<?xml version="1.0"?>\n<svg/>', "line 2: this XML is <svg>"),
        ('<!DOCTYPE graphml [\n<!ENTITY a "b">]><graphml>&a;</graphml>', "line 2: it defines an XML entity"),
        ('<!DOCTYPE gexf [<!ENTITY a SYSTEM "opinions">]><gexf>&a;</gexf>', "XML entity"),
        (PAJEK.replace("1 2 1", "1 4 1"), "line 8: '4' is not a vertex number from 1 to 3"),
        (PAJEK[:-3], "line 17: 2 values follow for the network's 3 vertices"),
        (MATRIX + "2 3 1\n1 2 1\n", "must be square.*--two-mode"),
        (MATRIX + "1 2\n", "line 3: the size line '1 2' is invalid"),
        (MATRIX + "3 3 2\n1 2 1\n", "line 3: 2 entries are promised and 1 follow"),
        (MATRIX + "3 3 1\n1 9 1\n", "Line 4.*out of bounds"),
        (MATRIX + "3 3 1\n1 x 1\n", "line 4: the entry is not made of numbers"),
        (MATRIX, "size line is missing"),
    ],
)
def test_what_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_the_public_blogs(data_folder):
    network = read_network(data_folder / "polblogs.gml", options=ReadOptions(opinion_column="value"))
    assert (network.graph.node_count, network.graph.edge_count) == (1490, 19022)
    assert set(network.opinions) == {-1, 1}

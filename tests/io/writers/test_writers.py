import csv

import networkx
import pytest

from ecdbench import Categories, Graph, InputError, Network, Topics
from ecdbench.io.writers.destinations import check_destinations, text_output
from ecdbench.io.writers.export import check_export_name, write_export
from ecdbench.io.writers.members import write_groups, write_members
from tests.support.findings import grouped
from tests.support.networks import task_for
from tests.support.reading import edges_of, opinions_of

IDS = ["007", '<a href="x">&', "=1+1", "Zoë,\n\tLee", "-7"]


def judged(ids=IDS, directed=True):
    graph = Graph.from_edges([0, 1, 2, 3], [1, 0, 3, 4], ids=ids, directed=directed)
    network = Network(graph, [1, 0.1 + 0.2, -1, -0.5, 0])
    return network, [task_for(network).judge(nodes) for nodes in ([2, 3], [0, 1])]


def test_members(tmp_path):
    write_members(tmp_path / "a.csv", *judged())
    with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file))
        assert rows[0][3:] == ["firmness", "probability"]
        assert rows[1][3:] == ["0.5", ""]
        assert [row[:3] for row in rows] == [
            ["id", "chamber", "opinion"],
            ["'=1+1", "1", "-1.0"],
            ["Zoë,\n\tLee", "1", "-0.5"],
            ["007", "2", "1.0"],
            ['<a href="x">&', "2", "0.30000000000000004"],
        ]


def test_a_byte_order_mark_only_where_excel_needs_one(tmp_path):
    write_members(tmp_path / "names.csv", *judged())
    write_members(tmp_path / "numbers.csv", *judged(range(5)))
    assert (tmp_path / "names.csv").read_bytes().startswith(b"\xef\xbb\xbfid,")
    assert (tmp_path / "numbers.csv").read_bytes().startswith(b"id,")


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize(
    ("name", "read"), [("a.graphml", networkx.read_graphml), ("a.GEXF", networkx.read_gexf)]
)
def test_networkx_reads_the_export(tmp_path, name, read, directed):
    network, chambers = judged(directed=directed)
    write_export(tmp_path / name, network, chambers)
    graph = read(tmp_path / name)
    assert graph.is_directed() == directed and not graph.is_multigraph()
    assert set(graph.to_directed().edges) == edges_of(network.graph)
    assert dict(graph.nodes(data="opinion")) == opinions_of(network)
    assert dict(graph.nodes(data="chamber")) == dict(zip(IDS, [2, 2, 1, 1, 0], strict=True))


def test_tables_name_categories_and_give_probabilities(tmp_path):
    network = judged()[0].with_opinions(Categories(["=SUM(A1)", "Grüne"], [1, 1, 0, -1, 0]))
    found = grouped(network, [([2, 3, 4], [2, 3]), ([0, 1], None)])
    write_groups(tmp_path / "groups.csv", network, found.groups, found.chambers)
    write_members(tmp_path / "members.csv", network, found.chambers)
    with (tmp_path / "groups.csv").open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [
            ["id", "group", "chamber", "probability"],
            ["'=1+1", "1", "1", "1.0"],
            [IDS[3], "1", "1", "0.75"],
            ["-7", "1", "", "0.5"],
            ["007", "2", "", "1.0"],
            [IDS[1], "2", "", "0.5"],
        ]
    with (tmp_path / "members.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = [(row["opinion"], row["probability"]) for row in csv.DictReader(file)]
    assert rows == [("'=SUM(A1)", "1.0"), ("", "0.75")]


@pytest.mark.parametrize(
    ("name", "read"), [("a.graphml", networkx.read_graphml), ("a.gexf", networkx.read_gexf)]
)
def test_an_export_carries_groups_weights_categories_and_topics(tmp_path, name, read):
    def exported(space):
        network = Network.from_space(judged()[0].graph.with_weights([0.5, 2, 3, 1e-9]), space)
        found = grouped(network, [([2, 3, 4], [2, 3])])
        write_export(tmp_path / name, network, found.chambers, found.groups)
        graph = read(tmp_path / name)
        assert [weight for *_, weight in graph.edges(data="weight")] == [0.5, 2, 3, 1e-9]
        return lambda key: [value for _, value in graph.nodes(data=key)]

    column = exported(Categories(["<&>{id}", "b"], [1, 1, 0, -1, 0]))
    assert column("opinion") == ["b", "b", "<&>{id}", None, "<&>{id}"]
    assert (column("group"), column("chamber")) == ([0, 0, 1, 1, 1], [0, 0, 1, 1, 0])
    assert column("probability") == [None, None, 1, 0.75, 0.5]
    column = exported(Topics(['"{tax}"', "group"], [[1, 0], [float("nan"), 0], [0, 1], [0, 1], [0.5, -1]]))
    assert column('"{tax}"') == [1, None, 0, 0, 0.5]
    assert (column("opinion on group"), column("group")) == ([0, 0, 1, 1, -1], [0, 0, 1, 1, 1])


def test_ids_that_xml_cannot_hold(tmp_path):
    write_export(tmp_path / "a.graphml", *judged(["a\0", "\x1b", "\ud800", ("a", 1), 7]))
    assert list(networkx.read_graphml(tmp_path / "a.graphml")) == [
        r"a\x00",
        r"\x1b",
        r"\ud800",
        "('a', 1)",
        "7",
    ]
    with pytest.raises(InputError, match="the same when written as text"):
        write_export(tmp_path / "a.graphml", *judged([1, "1", 2, 3, 4]))


def test_the_name_of_an_export_selects_its_format(tmp_path):
    with pytest.raises(InputError, match=r"must end in \.graphml or \.gexf"):
        check_export_name(tmp_path / "a.gml")


def test_destinations(tmp_path):
    edges, new = tmp_path / "edges.csv", tmp_path / "new.csv"
    edges.write_text("1,2\n")
    (tmp_path / "soft").symlink_to(edges)
    (tmp_path / "hard").hardlink_to(edges)
    check_destinations([new, tmp_path / "other.csv"], [edges])
    for outputs, message in [
        ([edges], "is an input"),
        ([tmp_path / "soft"], "is an input"),
        ([tmp_path / "hard"], "is an input"),
        ([new, tmp_path / "x" / ".." / "new.csv"], "two outputs"),
        ([tmp_path], "is a folder"),
        ([tmp_path / "absent" / "a.csv"], "no folder"),
        ([tmp_path / ("a" * 300)], "too long"),
    ]:
        with pytest.raises(InputError, match=message):
            check_destinations(outputs, [edges])


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("old")
    with pytest.raises(InputError, match=r"a\.csv: No space left"), text_output(path) as stream:
        stream.write("new")
        raise OSError(28, "No space left on device")
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")

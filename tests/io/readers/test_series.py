import networkx
import pandas
import pytest

from ecdbench import InputError, read_network
from ecdbench.io.readers.options import SeriesOptions
from ecdbench.io.readers.series.loading import read_series
from ecdbench.io.readers.series.periods import Step, periods_of

EDGES = "wave,source,target\n10,a,b\n2,a,b\n2,b,c\n10,b,d\n"
FIXED = "id,opinion\na,-1\nb,0.5\nc,1\nd,0.25\ne,0\n"
EXPECTED = {"2": {"ab", "bc"}, "10": {"ab", "bd"}}


@pytest.fixture
def series(tmp_path):
    def read(edges, opinions=FIXED, **options):
        paths = [tmp_path / "edges", tmp_path / "opinions"]
        for path, text in zip(paths, (edges, opinions), strict=True):
            path.write_text(text or "")
        return read_series(paths[0], opinions and paths[1], SeriesOptions(**options))

    return read


def edges_of(series):
    return {
        name: {
            graph.ids[u] + graph.ids[v]
            for u, v in zip(*graph.edges(), strict=True)
            if graph.directed or u < v
        }
        for name, graph in zip(series.periods, (each.graph for each in series.networks), strict=True)
    }


def opinions_of(series):
    return [dict(zip(each.graph.ids, each.opinions.tolist(), strict=True)) for each in series.networks]


@pytest.mark.parametrize(
    "texts",
    [
        ["-1", "2", "2.5", "10"],
        ["wave 2", "wave 10"],
        ["Q4 2019", "Q1 2020"],
        ["spring 2020", "autumn 2020"],
        ["31/12/2019", "01/02/2020", "13/02/2020"],
        ["12/31/19", "1/2/20 9:05 AM", "1/2/20 1:05 PM"],
        ["2020-9", "2020-10"],
        ["Dec 2019", "3rd February 2020", "Apr 2020"],
        ["March", "April"],
        ["2020-01-02T01:00:00+02:00", "2020-01-01T23:30:00Z"],
        ["Wed Oct 10 20:19:24 +0000 2018", "Mon Jan 07 01:00:00 +0000 2019"],
    ],
)
def test_periods_sort_as_people_expect(texts):
    assert periods_of("", texts[::-1], None).names == texts


@pytest.mark.parametrize(
    ("texts", "every", "names"),
    [
        (["2024-01-03 23:59", "2024-01-10", "2024-01-09"], "7d", ["2024-01-03", "2024-01-10", "2024-01-03"]),
        (["2024-01-07", "2024-01-08"], "week", ["2024-01-01", "2024-01-08"]),
        (["20231231", "20240301"], "quarter", ["2023-Q4", "2024-Q1"]),
        (["1704067199000", "1704067200000"], "month", ["2023-12", "2024-01"]),
        (["1999", "2000", "2004"], "5y", ["1995", "2000", "2000"]),
        (["1", "10", "11"], "10", ["1", "1", "11"]),
        (["0.3", "0.29"], "0.1", ["0.3", "0.2"]),
    ],
)
def test_times_are_cut(texts, every, names):
    periods = periods_of("", texts, Step.of(every))
    assert [periods.names[at] for at in periods.positions] == names


@pytest.mark.parametrize(
    ("edges", "options", "cause"),
    [
        ("source,target,date\na,b,01/02/2020\nb,c,03/02/2020\n", {}, "ambiguous"),
        ("source,target,date\na,b,13/02/2020\nb,c,02/13/2020\n", {}, "write dates one way"),
        ("source,target,date\na,b,2020-02-30\nb,c,2020-02-01\n", {"every": "day"}, "'2020-02-30' is no date"),
        ("source,target,wave\na,b,1\nb,c,\n", {}, "missing in 1 row"),
        ("source,target,round\na,b,1\n", {}, "Add --time-column"),
        (EDGES, {"time_column": "wav"}, "wave"),
        (EDGES, {"every": "month"}, "plain number"),
        (EDGES, {"every": "3m"}, "--every takes"),
        (
            "source,target,time\n" + "".join(f"a,b,{1_700_000_000 + n}\n" for n in range(30)),
            {},
            "add --every",
        ),
    ],
)
def test_bad_times_are_named(series, edges, options, cause):
    with pytest.raises(InputError, match=cause):
        series(edges, **options)


def test_fixed_opinions_bring_nobody_into_a_period(series):
    read = series(EDGES, "id,opinion,year\na,-1,1970\nb,0.5,1980\nc,1,1990\nd,0.25,1990\ne,0,1990\n")
    assert (read.periods, edges_of(read)) == (["2", "10"], EXPECTED)
    assert opinions_of(read) == [{"a": -1, "b": 0.5, "c": 1}, {"a": -1, "b": 0.5, "d": 0.25}]


def test_opinions_share_one_scale_and_hold_until_the_next(series, notices):
    read = series(EDGES, "id,wave,stance\na,2,0\nb,2,0\nc,2,0\na,10,1\nd,10,1\ne,10,0\n")
    assert opinions_of(read) == [dict.fromkeys("abc", -1), {"a": 1, "b": -1, "d": 1, "e": -1}]
    assert "in 1 case a node has edges but no opinion" in notices.text


def test_opinions_that_do_not_fit(series, notices):
    with pytest.raises(InputError, match="share no period"):
        series(EDGES, "id,wave,opinion\na,w2,1\nb,w2,-1\n")
    with pytest.raises(InputError, match="a column of periods"):
        series(EDGES, "id,round,opinion\na,2,1\na,10,-1\nb,2,1\n")
    with pytest.raises(InputError, match="no opinion for 1 node"):
        series(EDGES, "id,opinion\na,1\nb,-1\nc,1\n")
    twice = "id,wave,opinion\na,2,1\na,2,0\nb,2,-1\nc,2,1\nd,10,\n"
    with pytest.raises(InputError, match="'a' has two opinions"):
        series(EDGES, twice)
    assert opinions_of(series(EDGES, twice, repeated_opinions="mean"))[1] == {"a": 0.5, "b": -1}
    assert "left out 1 node with no opinion in any period ('d')" in notices.text


def test_direction_is_settled_once(series):
    assert not series("source,target,t\na,b,1\nb,a,2\n").networks[0].graph.directed
    assert edges_of(series("source,target,t\nb,a,1\na,b,2\nb,a,2\n")) == {"1": {"ba"}, "2": {"ab", "ba"}}


def test_weights_categories_and_topics(series, notices):
    edges = "source,target,day,kind\na,b,2024-01-01,x\na,b,2024-01-09,x\nb,c,2024-01-09,y\na,b,2024-03-01,x\n"
    opinions = "id,party,tax,war\na,red,1,0\nb,green,-1,0.5\nc,blue,0,0\n"
    read = series(edges, opinions, every="month", weighted=True, where="kind=x", opinion_column="tax,war")
    assert [each.graph.out_weights[0] for each in read.networks] == [2, 1]
    assert read.networks[1].space.values.tolist() == [[1, 0], [-1, 0.5]]
    assert "left out 1 period without edges: '2024-02'" in notices.text
    read = series(edges, opinions, every="month", categories=True, opinion_column="party")
    assert [len(each.space.names) for each in read.networks] == [3, 2]


def test_a_folder(tmp_path):
    for name, text in {
        "net_10.csv": "a,b\nb,d\n",
        "net_2.csv": "a,b\nb,c\n",
        "net_5.csv": "source,target\n",
        "README": "?",
        "nodes.csv": FIXED,
    }.items():
        (tmp_path / name).write_text(text)
    for opinions in (None, tmp_path / "nodes.csv"):
        assert edges_of(read_series(tmp_path, opinions, SeriesOptions())) == EXPECTED
    (tmp_path / "net_5.csv").unlink()
    (tmp_path / "nodes.csv").rename(tmp_path / "nodes_2.csv")
    (tmp_path / "nodes_10.csv").write_text(FIXED.replace("-1", "0.75"))
    assert [each["a"] for each in opinions_of(read_series(tmp_path, None, SeriesOptions()))] == [-1, 0.75]


def test_python_objects():
    graphs = [networkx.path_graph(nodes) for nodes in ("abc", "abd")]
    opinions = [{"a": -1, "b": 0.5, "c": 1}, {"a": 0.25, "b": 0.5, "d": 1}]
    for graph, own in zip(graphs, opinions, strict=True):
        networkx.set_node_attributes(graph, own, "view")
    frames = [
        pandas.DataFrame(
            [(*edge, n) for n in (0, 1) for edge in graphs[n].edges], columns=["source", "target", "t"]
        ),
        pandas.DataFrame(
            [(*item, n) for n in (0, 1) for item in opinions[n].items()], columns=["id", "view", "t"]
        ),
    ]
    for given in (
        (graphs, "view"),
        (graphs, opinions),
        (graphs, [list(own.values()) for own in opinions]),
        ([list(graph.edges) for graph in graphs], opinions),
        ({2021: graphs[1], 2020: graphs[0]}, {2020: opinions[0], 2021: opinions[1]}),
        ([read_network(graph, "view") for graph in graphs], None),
        frames,
        (frames[0], dict(enumerate(opinions))),
        (iter([graphs[0], networkx.Graph(), graphs[1]]), "view"),
    ):
        read = read_series(*given, SeriesOptions())
        assert (list(edges_of(read).values()), opinions_of(read)) == (list(EXPECTED.values()), opinions)
    assert opinions_of(read_series(graphs, opinions[0] | opinions[1], SeriesOptions()))[0]["a"] == 0.25
    with pytest.raises(InputError, match="2 graphs, but opinions for 1"):
        read_series(graphs, opinions[:1], SeriesOptions())


GEXF = """<gexf><graph mode="dynamic">
<attributes class="node"><attribute id="0" title="opinion"/></attributes>
<node id="a"><attvalues><attvalue for="0" value="-1" end="{0}"/>
<attvalue for="0" value="1" start="{1}"/></attvalues></node>
<node id="b"><attvalues><attvalue for="0" value="0.5"/></attvalues></node>
<node id="c" end="{0}"><attvalues><attvalue for="0" value="1"/></attvalues></node>
<node id="d"><attvalues><attvalue for="0" value="1"/></attvalues></node>
<edge source="a" target="b" timestamps="&lt;[{0}, {2}]&gt;"/><edge source="b" target="c"/>
<edge source="b" target="d"><spells><spell start="{1}" endopen="{2}"/></spells></edge>
<edge source="a" target="d" start="{1}"/></graph></gexf>"""


@pytest.mark.parametrize(
    ("times", "options", "names"),
    [
        (("1", "2", "10"), {}, None),
        (("2020-01-09", "2020-04-02", "2020-07-01"), {"every": "quarter"}, ("2020-Q1", "2020-Q2", "2020-Q3")),
    ],
)
def test_dynamic_gexf(series, times, options, names):
    read = series(GEXF.format(*times), None, **options)
    assert edges_of(read) == dict(
        zip(names or times, [{"ab", "bc"}, {"bd", "ad"}, {"ab", "ad"}], strict=True)
    )
    assert [each["a"] for each in opinions_of(read)] == [-1, 1, 1]

"""From a table of opinions to one number for each node."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ecdbench import InputError, ReadOptions
from ecdbench.core.model.propagation import propagated
from tests.support.networks import networks
from tests.support.reading import edges_of, opinions_of, pairs

PATH = "1 2\n2 3\n"


def table(*values):
    return "id;opinion\n" + "".join(f"{number};{value}\n" for number, value in enumerate(values, start=1))


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (table("−0,5", "1e-1", "+1"), {}, [-0.5, 0.1, 1]),
        (table(0, 1, "1.0"), {}, [-1, 1, 1]),
        (table(7, 2, 2), {}, [1, -1, -1]),
        (table(-1, 0, 1), {}, [-1, 0, 1]),
        (table(0, 1, 1), {"opinion_range": (-1, 1)}, [0, 1, 1]),
        (table(1, 4, 7), {"opinion_range": (1, 7)}, [-1, 0, 1]),
        (table(1, 4, 7), {"opinion_range": (7, 1)}, [1, 0, -1]),
        (table("0%", "50,0 %", "75%"), {"opinion_range": (0, 100)}, [-1, 0, 0.5]),
        ("1,0%\n2,50%\n3,75%\n", {"opinion_range": (0, 100)}, [-1, 0, 0.5]),
        (table("5%", "10%", "10%"), {}, [-1, 1, 1]),
        (table("Right", "left", "LEFT"), {}, [1, -1, -1]),
        (table("L", "c", "far, far right"), {"opinion_map": "l=-1, c=0,far, far right=0.5"}, [-1, 0, 0.5]),
        (table(1, "2.0", 3), {"opinion_map": {1: -1, 2: 0, 3: 1}}, [-1, 0, 1]),
        (table("a", "b", "b"), {"opinion_map": "a=0,b=1"}, [0, 1, 1]),
        (table("None", "b", "b"), {"opinion_map": "None=0,b=1"}, [0, 1, 1]),
        (
            table(1, 99, 7),
            {"opinion_map": "99=NA", "opinion_range": (1, 7), "missing": "neutral"},
            [-1, 0, 1],
        ),
        (table(1, "NA", 0.5), {"missing": "propagate"}, [1, 0.75, 0.5]),
        (table(1, 0.5, -1) + "2;0,50\n2;NA\nTotal;0.5\n", {}, [1, 0.5, -1]),
        ("0.5\n-1\n0\n", {}, [0.5, -1, 0]),
        ("-0,5\n0,25\n1\n", {}, [-0.5, 0.25, 1]),
        ("x\n0.5\n-1\n0\n", {}, [0.5, -1, 0]),
        ("flock\nred\nblue\nred\n", {}, [1, -1, 1]),
        ("far left\nfar left\nfar left\n", {"opinion_map": "far left=-1"}, [-1, -1, -1]),
        ("*Vertices 3\n1\n2\n2\n", {}, [-1, 1, 1]),
        (",0\n1,0.5\n2,-1\n3,0\n", {}, [0.5, -1, 0]),
        ('"x"\n"3" 0.5\n"2" -1\n"1" 0\n', {}, [0, -1, 0.5]),
        ('"","who","x"\n"1",3,0.5\n"2",1,-1\n"3",2,0\n', {}, [-1, 0, 0.5]),
        ("flock,who\n1,1\n0,2\n0,3\n", {}, [1, -1, -1]),
        ("Id,Label,flock\n1,Ann,red\n2,Bo,red\n3,Cy,blue\n", {}, [1, 1, -1]),
        ("id,age,party_leaning\n1,30,1\n2,40,0.5\n3,50,-1\n", {}, [1, 0.5, -1]),
        ("id,2019,2020\n1,0,1\n2,0,0.5\n3,0,-1\n", {"opinion_column": "2020"}, [1, 0.5, -1]),
        ("a,b,x\n1,3,1\n2,2,0.5\n3,1,-1\n", {"id_column": "b", "opinion_column": 3}, [-1, 0.5, 1]),
        ("1.0,1\n2.0,0.5\n3.0,-1\n", {}, [1, 0.5, -1]),
    ],
)
def test_what_is_read(read, text, options, expected):
    assert opinions_of(read(PATH, text, **options)) == dict(zip("123", expected, strict=True))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (table("l", "n", "c"), {}, "the words 'c', 'l', 'n'.*--opinion-map"),
        (table("l", "n", "c"), {"opinion_map": "l=-1,c=1"}, "line 3: --opinion-map gives no opinion for 'n'"),
        (table(1, 2, 3), {"opinion_map": "2=0,3=1"}, "line 2: --opinion-map gives no opinion for '1'"),
        (
            table("l", "c", "c"),
            {"opinion_map": "l=-1,c=5"},
            "line 3: --opinion-map gives 'c' an opinion outside",
        ),
        (table(0.5, "#DIV/0!", 1), {}, "line 3: the opinion '#DIV/0!' is not a number"),
        (table("10%", "50%", "75%"), {}, "line 2: .* from 10 to 75, so add --opinion-range"),
        (table(0.5, "inf", 1), {}, "line 3: the opinion 'inf' is not a number"),
        (table(1, "1e999", 1), {}, "line 3: the opinion '1e999' is not a number"),
        (table(1, 4, 7), {}, r"line 3: the opinion '4' is outside \[-1, 1\].*from 1 to 7.*--opinion-range"),
        (table(1, 4, 9), {"opinion_range": (1, 7)}, "line 4: the opinion '9' is outside --opinion-range 1 7"),
        (table(1, 0.5, -1) + "2;0.4\n", {}, "line 5: '2' has two opinions, '0.4' here and '0.5' at .*line 3"),
        (table(1, "", -1), {}, r"no opinion for 1 node with edges \('2'\).*drop.*neutral.*propagate"),
        (table("NA", "", "NA"), {"missing": "neutral"}, "every opinion is missing"),
        ("id,x\n0,1\n1,0.5\n2,-1\n", {}, "minus 1.*renumber one of them$"),
        ("id,x\n7,1\n1,0.5\n2,-1\n", {}, r"\('3'\), while opinions for '7' match no edge"),
        ("id,x\n01,1\n2,0.5\n3,-1\n", {}, "ids are exact, so '1' is not '01'"),
        ("id,x\nann,1\nbo,-1\n", {"missing": "neutral"}, "share 0 ids.*'1', '2', '3'.*'ann', 'bo'"),
        ("id,x\n1,1\n,0.5\n", {}, "line 3: the opinion '0.5' has no id"),
        ("id,x\n1,0,5\n2,-0,25\n3,0,1\n", {}, "line 2: it has 3 fields where the header has 2"),
        ("id,a,b\n1,1,0\n2,0,1\n3,1,1\n", {}, "Add --opinion-column with one of 'a', 'b'"),
        ("0.5\n-1\n", {}, "2 values without ids cannot be matched to the 3 nodes"),
        ("0.5\n-1\n0\n1\n", {}, "4 values without ids"),
        ("id\n1\n2\n3\n", {}, "a column of ids and a column of opinions"),
        ("source,target\n1,2\n", {}, "those of edges"),
        ("id,opinion\n", {}, "a header and no opinions"),
    ],
)
def test_what_is_refused(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(PATH, text, **options)


@pytest.mark.parametrize("header", ["", "name,side\n"])
def test_ids_that_end_in_a_number_are_not_decimals(read, header):
    dataset = read("User 1,User 2\nUser 2,User 3\n", f"{header}User 1,0\nUser 2,1\nUser 3,1\n")
    assert opinions_of(dataset) == {"User 1": -1, "User 2": 1, "User 3": 1}


def test_one_sided_numbers_get_a_warning(read, notices):
    read(PATH, table(-0.5, 0.5, 1))
    assert "--opinion-range" not in notices.text
    assert read(PATH, table(0.1, 0.5, 1)).opinions.tolist() == [0.1, 0.5, 1]
    assert "--opinion-range 0 1" in notices.text


def test_values_without_ids_follow_the_numbers_and_fill_gaps(read):
    assert opinions_of(read("3 0\n1 0\n", "0.1\n0.2\n-0.3\n0.4\n")) == {
        "0": 0.1,
        "1": 0.2,
        "2": -0.3,
        "3": 0.4,
    }


def test_nodes_with_only_an_opinion_are_kept_and_those_with_nothing_are_not(read, notices):
    dataset = read(PATH + "8 8\n", table(1, 0.5, -1, 0, "NA"))
    assert dataset.graph.ids == ("1", "2", "3", "4")
    assert "kept 1 node with an opinion and no edge" in notices.text
    assert "dropped 1 node without an opinion" in notices.text


def test_dropping_gives_what_a_file_without_those_nodes_gives(read, notices):
    dataset = read("9 10\n10 9\n10 x\nx 2\n", "2,1\n9,0.5\n10,-1\n", missing="drop")
    assert (dataset.graph.ids, dataset.opinions.tolist()) == (("2", "9", "10"), [1, 0.5, -1])
    assert edges_of(dataset.graph) == pairs("9>10 10>9")
    assert "dropped 1 node without an opinion, and 2 edges" in notices.text


@given(networks(), st.integers(0, 99))
def test_propagation_follows_its_definition(network, seed):
    graph = network.graph
    given_opinions = np.where(
        np.random.default_rng(seed).random(graph.node_count) < 0.7, np.nan, network.opinions
    )
    expected = given_opinions.copy()
    for _ in range(graph.node_count):
        before = expected.copy()
        for node in np.flatnonzero(np.isnan(before)):
            around = before[np.union1d(graph.out_neighbours(node), graph.in_neighbours(node))]
            if not np.isnan(around).all():
                expected[node] = np.nanmean(around)
    np.testing.assert_allclose(propagated(graph, given_opinions), expected, atol=1e-12)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"missing": "dorp"}, "did you mean 'drop'"),
        ({"opinion_map": "left"}, "must look like"),
        ({"opinion_map": "left=x"}, "must give 'left' a number"),
        ({"opinion_map": "a=1,a=0"}, "two opinions"),
        ({"opinion_range": (1, 1)}, "two different"),
        ({"encoding": "zlib"}, "unknown encoding"),
        ({"separator": "::"}, "one ASCII character"),
    ],
)
def test_impossible_options(options, message):
    with pytest.raises(InputError, match=message):
        ReadOptions(**options)

"""Categories, and several opinions for each node."""

import networkx
import numpy as np
import pandas
import pytest
from scipy.spatial.distance import pdist
from scipy.stats import ortho_group

from ecdbench import InputError, ReadOptions, read_network
from tests.io.readers.test_opinions import PATH, table

PAIRS, POINTS = [(0, 1), (1, 2)], [[0.5, -1.0], [0.25, 0.0], [-1.0, 1.0]]


def named(dataset):
    return [dataset.space.names[code] if code >= 0 else None for code in dataset.space.codes]


@pytest.mark.parametrize(
    ("values", "options", "expected"),
    [
        (("SPD", "CDU", "Grüne"), {}, ["SPD", "CDU", "Grüne"]),
        (("Lab", "con", "Lab", "LAB"), {}, ["Lab", "con", "Lab", "Lab"]),
        ((328, 100, "100.0", 100), {}, ["328", "100", "100", "100"]),
        ((1, 9, 2), {"missing_codes": 9, "missing": "neutral"}, ["1", None, "2"]),
        (("a", "NA", "b"), {"missing": "propagate"}, ["a", None, "b"]),
        (("a", "b", "none of them"), {"opinion_map": "none of them=NA", "missing": "drop"}, ["a", "b"]),
        (("a", "b", "a", "c"), {"drop_isolates": True}, ["a", "b", "a"]),
    ],
)
def test_categories(read, values, options, expected):
    dataset = read(PATH, table(*values), categories=True, **options)
    assert named(dataset) == expected and set(dataset.space.names) == {*expected} - {None}


@pytest.mark.parametrize("values", [("Right", "left", "LEFT"), (10, 9, 9), (1, 0, 1), ("yes", "no", "no")])
def test_two_categories_are_the_two_sides(read, values):
    plain, rich = (read(PATH, table(*values), categories=it).opinions for it in (False, True))
    assert rich.tolist() == plain.tolist()


@pytest.mark.parametrize(
    ("header", "wanted", "names"),
    [
        ("id,a,b,c", "a,b", ("a", "b")),
        ("id,a,b,c", "A, b", ("a", "b")),
        ("id,a,b,c", "2,3", ("a", "b")),
        ("id,q1,q2,age", "q*", ("q1", "q2")),
        ('id,"tax, local",tax,c', "tax, local,tax", ("tax, local", "tax")),
        ('id,"a,b",b,a', ["a,b", "b"], ("a,b", "b")),
    ],
)
def test_several_columns(read, header, wanted, names):
    space = read(PATH, f"{header}\n3,-1,1,7\n1,0.5,-1,8\n2,0.25,0,9\n", opinion_column=wanted).space
    assert (space.names, space.values.tolist(), space.observed) == (names, POINTS, None)


def test_one_column_with_a_comma_in_its_name(read):
    dataset = read(PATH, 'id,"a,b",a,b\n1,1,0,0\n2,0,0,0\n3,-1,0,0\n', opinion_column="a,b")
    assert (dataset.space, dataset.opinions.tolist()) == (None, [1, 0, -1])


def test_several_opinions_from_python():
    graph, frame = networkx.Graph(PAIRS), pandas.DataFrame(POINTS, columns=["x", "y"])
    for node, (x, y) in enumerate(POINTS):
        graph.nodes[node].update(x=x, y=y, both=np.array([x, y]))
    with_ids = frame.assign(id=[0, 1, 2], age=30).iloc[::-1].reset_index(drop=True)
    for opinions, columns in [
        *(
            (it, None)
            for it in (np.array(POINTS), POINTS, frame, dict(enumerate(POINTS)), pandas.Series(POINTS))
        ),
        *((it, None) for it in (["x", "y"], "x,y", "both", pandas.DataFrame({"embedding": POINTS}))),
        (None, ["x", "y"]),
        (with_ids, ["x", "y"]),
    ]:
        assert (
            read_network(graph, opinions, ReadOptions(opinion_column=columns)).space.values.tolist() == POINTS
        )


def test_some_opinions_may_be_missing(read):
    text, options = "id,a,b\n1,5,1\n2,99,3\n3,1,\n4,,\n", {"opinion_range": (1, 5), "missing_codes": "99"}
    with pytest.raises(InputError, match=r"no opinion for 1 node with edges \('4'\)"):
        read(PATH + "3 4\n", text, opinion_column="a,b", **options)
    for missing, expected in [
        ("drop", [[1, -1], [0, 0], [-1, -0.5]]),
        ("neutral", [[1, -1], [0, 0], [-1, -0.5], [0, -0.5]]),
        ("propagate", [[1, -1], [0, 0], [-1, 0], [-1, 0]]),
    ]:
        space = read(PATH + "3 4\n", text, opinion_column="a,b", missing=missing, **options).space
        assert space.values.tolist() == expected
        assert space.observed[:3].tolist() == [[True, True], [False, True], [True, False]]


def test_repeats_are_settled_column_by_column(read):
    text = "id,a,b\n1,1,\n1,0,-1\n2,0,0\n3,-1,1\n3,,1\n"
    values = read(PATH, text, opinion_column="a,b", repeated_opinions="mean").space.values
    assert values.tolist() == [[0.5, -1], [0, 0], [-1, 1]]


@pytest.mark.parametrize("size", [1, 40])
@pytest.mark.parametrize("width", [2, 300])
def test_turned_axes_and_a_constant_column_keep_all_distances(size, width):
    points = np.random.default_rng(0).uniform(-size, size, (30, width))
    path = [(node, node + 1) for node in range(29)]
    turned, wider = points @ ortho_group.rvs(width, random_state=0), np.column_stack([points, [7] * 30])
    own, *others = (pdist(read_network(path, it).space.values) for it in (points, turned, wider))
    np.testing.assert_allclose(others, [own, own])
    assert own.max() <= 2 if size > 1 else np.allclose(own, pdist(points))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (table("a", "b", "c"), {}, "add --categories"),
        (table("a", "b", "c"), {"categories": True, "opinion_range": (0, 1)}, "categories have no numbers"),
        (table(*range(20)), {"categories": True}, "a category of its own"),
        ("id,a,b\n1,1,2\n2,3,4\n3,5,1\n", {"opinion_column": "a,b"}, "line 2, in 'b'.*--opinion-range"),
        ("id,a,b\n1,1,2\n2,3,4\n", {"opinion_column": "a,b", "categories": True}, "takes one column"),
        ("id,a,b\n1,.1,\n2,.3,\n3,-1,\n", {"opinion_column": "a,b"}, "every opinion in 'b' is missing"),
        ("id,a,b\n1,.1,-99\n2,.3,1\n3,-1,0\n", {"opinion_column": "a,b"}, "--missing-codes -99"),
        ("id,a,b\n1,1,0\n", {"opinion_column": "a,c"}, "unknown column 'c'"),
        ('id,v\n1,"[1, 0]"\n2,[1]\n3,[0]\n', {}, "a flat list of as many opinions"),
    ],
)
def test_what_is_refused(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(PATH, text, **options)

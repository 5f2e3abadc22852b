"""People tied by the things that they share, or by how often they vote alike."""

import io
import tracemalloc
from itertools import permutations

import networkx
import numpy as np
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import io as matrix_io
from scipy import sparse

from ecdbench import InputError, ReadOptions, read_dataset
from ecdbench.io.readers import limits
from ecdbench.io.readers.options import SeriesOptions
from ecdbench.io.readers.series.loading import read_series
from tests.io.readers.test_ties import lines, warnings
from tests.support.reading import weights_of

NAMES, OUTLETS = ["ann", "bo", "cy", "dee", "eli"], ["cnn", "fox", "npr", "oan"]
HAS = np.array([[1, 0, 1, 0], [1, 0, 1, 0], [1, 1, 0, 0], [0, 1, 0, 1], [0, 1, 0, 1]])
VOTES = np.array([[1, 1, -1, 0], [1, 1, -1, 1], [1, -1, 0, 1], [-1, -1, 1, 1], [-1, 0, 1, -1]])
OPINIONS = lines("id,opinion\n", zip(NAMES, [-1, -1, 0, 1, 1], strict=True))
ROWS = [(NAMES[u], OUTLETS[v]) for u, v in zip(*HAS.nonzero(), strict=True)]
FRAME = pandas.DataFrame(HAS, NAMES, OUTLETS)


def shared(has, names=NAMES):
    pairs = permutations(range(len(has)), 2)
    return {(names[u], names[v]): n for u, v in pairs if (n := sum(has[u] * has[v]))}


def alike(votes, names=NAMES):
    ties = {}
    for u, v in permutations(range(len(votes)), 2):
        both = [a == b for a, b in zip(votes[u], votes[v], strict=True) if a and b]
        if any(both):
            ties[names[u], names[v]] = pytest.approx(sum(both) / len(both))
    return ties


def bipartite():
    graph = networkx.Graph()
    graph.add_nodes_from(OUTLETS, bipartite=1)
    graph.add_nodes_from(NAMES, bipartite=0)
    graph.add_edges_from(ROWS)
    return graph


def lists(things_of, separator):
    return [(name, separator.join(things)) for name, things in things_of]


BY_PERSON = [(name, [b for a, b in ROWS if a == name]) for name in NAMES]
BY_OUTLET = [(outlet, [a for a, b in ROWS if b == outlet]) for outlet in OUTLETS]
PAJEK = "*Vertices 9 5\n" + lines("", enumerate(NAMES + OUTLETS, 1), " ")
SHAPES = {
    "long": lines("user,outlet\n", ROWS + ROWS[:3]),
    "long without a header": lines("", ROWS),
    "long with the thing first": lines("date,outlet,user\n", (("2020-01-01", b, a) for a, b in ROWS)),
    "long with zeros": FRAME.stack().rename_axis(["user", "outlet"]).rename("seen").to_csv(),
    "long with counts": lines(
        "user,outlet,count\n", [*((*row, 2 + at) for at, row in enumerate(ROWS)), ("ann", "oan", 0)]
    ),
    "long with posts": lines("tweet_id,author,domain\n", ((900 + at, *row) for at, row in enumerate(ROWS))),
    "wide": FRAME.to_csv(),
    "wide with counts and traits": (FRAME * 14).assign(female=[0, 1, 0, 1, 1], party=list("ddirr")).to_csv(),
    "wide with crosses": FRAME.replace({0: "", 1: "x"}).to_csv(),
    "wide with totals": FRAME.assign(Total=2).to_csv() + "Total,3,3,2,2,10\n",
    "things by people": FRAME.T.rename_axis("outlet").to_csv(),
    "lists of things": lines("user,outlets\n", lists(BY_PERSON, ";")),
    "columns of things": lines("user,outlet1,outlet2\n", lists(BY_PERSON, ",")),
    "lists of people": lines("paper,authors\n", lists(BY_OUTLET, ";")),
    "GraphML": "\n".join(networkx.generate_graphml(bipartite())),
    "Pajek": PAJEK + lines("*Matrix\n", HAS, " "),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("opinions", [OPINIONS, None], ids=["opinions", "none"])
def test_every_shape_gives_the_same_ties(read, shape, opinions):
    graph = read(SHAPES[shape], opinions, two_mode=True).graph
    assert (graph.ids, graph.directed, weights_of(graph)) == (tuple(NAMES), False, shared(HAS))


def test_objects_and_rectangular_matrices(read):
    options = ReadOptions(two_mode=True)
    for graph in (ROWS, FRAME, bipartite(), pandas.DataFrame(ROWS, columns=["user", "outlet"])):
        assert weights_of(read_dataset(graph, None, options).graph) == shared(HAS)
    for graph in (HAS, sparse.csr_array(HAS), HAS[:4]):
        dataset = read_dataset(graph, [1, 1, 0, -1, -1][: graph.shape[0]], options)
        assert weights_of(dataset.graph) == shared(HAS[: graph.shape[0]], range(5))
    matrix_io.mmwrite(file := io.BytesIO(), sparse.coo_array(HAS))
    assert weights_of(read(file.getvalue(), two_mode=True).graph) == shared(HAS, "12345")


def test_a_cut_and_the_other_projection(read):
    assert set(weights_of(read(SHAPES["long"], two_mode=True, min_weight=2).graph).values()) == {2}
    assert weights_of(read(SHAPES["long"], two_mode=True, reverse=True).graph) == shared(HAS.T, OUTLETS)
    assert read(SHAPES["long"], OPINIONS + "cnn,-1\n", two_mode=True).graph.ids == tuple(NAMES)


@pytest.mark.parametrize(
    ("yes", "no", "absent", "options"),
    [
        ("Yea", "Nay", "Not Voting", {}),
        (1, 6, 9, {}),
        (1, -1, 0, {}),
        (1, 0, "", {}),
        (1, 2, 99, {"missing_codes": 99}),
    ],
)
def test_roll_calls(read, yes, no, absent, options):
    cells = [[{1: yes, -1: no, 0: absent}[vote] for vote in row] for row in VOTES]
    wide = lines(
        "member,party,vote1,vote2,vote3,vote4\n",
        ((name, "D", *row) for name, row in zip(NAMES, cells, strict=True)),
    )
    rows = (
        (8 + at // 2, "Senate", 1 + at % 2, name, row[at])
        for at in range(4)
        for name, row in zip(NAMES, cells, strict=True)
    )
    turned = lines(
        "", [("rollcall", *NAMES), *((at, *row) for at, row in enumerate(zip(*cells, strict=True)))]
    )
    for text in (wide, turned, lines("congress,chamber,rollnumber,icpsr,cast_code\n", rows)):
        assert weights_of(read(text, OPINIONS, two_mode=True, **options).graph) == alike(VOTES)


@given(st.integers(0, 999), st.sampled_from([0.04, 0.6]))
def test_both_projections_follow_their_definitions(seed, density):
    rng = np.random.default_rng(seed)
    votes = rng.choice([-1, 1], (9, 30)) * (rng.random((9, 30)) < density)
    votes[:2, :2] = [1, -1]
    for matrix, expected in ((votes, alike), (abs(votes), shared)):
        graph = read_dataset(sparse.csr_array(matrix), None, ReadOptions(two_mode=True)).graph
        assert weights_of(graph) == expected(matrix, range(9))


def test_a_thing_that_everyone_shares_takes_little_memory(notices):
    people = np.arange(20_000)
    rows = pandas.DataFrame({"user": np.tile(people, 2), "outlet": np.append(people // 2, [-5] * 20_000)})
    tracemalloc.start()
    graph = read_dataset(rows, None, ReadOptions(two_mode=True)).graph
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (graph.edge_count, peak < 50e6) == (20_000, True)
    assert "left out 1 thing that 20,000 or more people share" in warnings(notices)[0]


def test_what_is_refused(read, monkeypatch):
    with pytest.raises(InputError, match="two different votes"):
        read("member,bill,vote\na,1,yes\na,1,no\nb,1,no\nb,2,no\n", two_mode=True)
    with pytest.raises(InputError, match="--missing-codes 9"):
        read(FRAME.assign(cnn=[1, 9, 0, 0, 1]).to_csv(), two_mode=True)
    with pytest.raises(InputError, match="no two people are tied"):
        read("user,outlet\na,x\nb,y\n", two_mode=True)
    monkeypatch.setattr(limits, "MAX_PAIRS", 2)
    with pytest.raises(InputError, match="more pairs than the limit"):
        read("user,outlet\na,x\nb,x\nc,x\n", two_mode=True)


def test_each_period_of_a_series_has_its_own_ties():
    rows = [(*row, 1) for row in ROWS] + [("ann", "oan", 2), ("eli", "oan", 2)]
    frame, opinions = pandas.DataFrame(rows, columns=["user", "outlet", "period"]), dict.fromkeys(NAMES, 0.5)
    first, second = read_series(frame, opinions, SeriesOptions(two_mode=True)).networks
    assert (weights_of(first.graph), weights_of(second.graph)) == (
        shared(HAS),
        {("ann", "eli"): 1, ("eli", "ann"): 1},
    )

"""A source's values and sets land on the nodes that their ids name, or are refused."""

from dataclasses import replace

import igraph
import networkx
import numpy as np
import pandas
import pytest

from ecdbench import Dataset, Graph, InputError, Network

SHUFFLED = networkx.path_graph([2, 0, 3, 1])
GRAPH = Graph.from_networkx(SHUFFLED)
OPINIONS = {3: 0.3, 1: 0.1, 0: 0.0, 2: 0.2}
IN_ORDER = [0.2, 0.0, 0.3, 0.1]
WORDS = Graph.from_edges([0, 1], [1, 2], ids=["cy", "ann", "bo"])


def ids_in(dataset, field="truth"):
    return [{dataset.graph.ids[node] for node in nodes} for nodes in getattr(dataset, field)]


@pytest.mark.parametrize("holder", [Dataset, Network])
@pytest.mark.parametrize("graph", [GRAPH, SHUFFLED, igraph.Graph.from_networkx(SHUFFLED)])
def test_opinions_follow_their_ids(holder, graph):
    series = pandas.Series(OPINIONS)
    for given in (
        OPINIONS,
        series,
        series.sort_index().rename_axis("id"),
        series.rename(str),
        {**OPINIONS, 9: 1},
    ):
        assert holder(graph, given).opinions.tolist() == IN_ORDER


def test_attributes_masks_and_labels_follow_them_too():
    graph = SHUFFLED.copy()
    networkx.set_node_attributes(graph, OPINIONS, "leaning")
    for each in (graph, igraph.Graph.from_networkx(graph)):
        known = {"observed": {name: name != 3 for name in range(4)}, "labels": dict(enumerate("abcd"))}
        dataset = Dataset(each, "leaning", **known)
        assert (dataset.opinions.tolist(), dataset.labels) == (IN_ORDER, list("cadb"))
        assert dataset.observed.tolist() == [True, True, False, True]


@pytest.mark.parametrize(
    "truth",
    [
        [{0, 1}, {2}],
        {0: "a", 1: "a", 2: "b", 3: None},
        pandas.Series([5, 5, 6, np.nan]),
        {"a": {0, 1}, "b": {2}},
    ],
)
@pytest.mark.parametrize("graph", [GRAPH, SHUFFLED])
def test_truth_by_id_survives_a_copy(graph, truth, caplog):
    dataset = Dataset(graph, OPINIONS, truth, unscored=[{3}])
    assert ids_in(dataset) == ids_in(replace(dataset, block_count=2)) == [{0, 1}, {2}]
    assert (ids_in(dataset, "unscored"), caplog.text) == ([{3}], "")


def test_lists_are_ids_where_they_can_be_nothing_else():
    assert ids_in(Dataset(SHUFFLED, OPINIONS, [[0, 1]])) == [{0, 1}]
    assert ids_in(Dataset(WORDS, truth=[["ann", "bo"]])) == [{"ann", "bo"}]
    from_one = Graph.from_edges([0, 1], [1, 2], ids=[1, 2, 3])
    assert ids_in(Dataset(from_one, truth=[[1], [2, 3]])) == [{1}, {2, 3}]
    assert ids_in(Dataset(from_one, truth=[[0], [1, 2]])) == [{1}, {2, 3}]


def test_node_numbers_beside_a_graph_keep_their_meaning(caplog):
    assert ids_in(Dataset(GRAPH, OPINIONS, [GRAPH.nodes_of([0, 1])])) == [{0, 1}]
    assert ids_in(Dataset(WORDS, truth=[range(2)])) == [{"cy", "ann"}]
    for index in (None, [7, 5, 9]):
        assert Dataset(WORDS, pandas.Series([1, 0, -1], index)).opinions.tolist() == [1, 0, -1]
    assert not caplog.text
    for opinions in (IN_ORDER, pandas.Series(OPINIONS)[list(GRAPH.ids)]):
        assert ids_in(Dataset(GRAPH, opinions, [[0, 1]])) == [{2, 0}]
    assert caplog.text.count("read as node numbers") == 2


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((GRAPH, pandas.Series(IN_ORDER)), "could be ids or node numbers"),
        ((SHUFFLED, IN_ORDER), "could follow the ids or the graph's order"),
        ((GRAPH, OPINIONS, [[0, 1]]), "could hold ids or node numbers"),
        ((GRAPH, {0: 1, 1: 1}), "no value for 2 nodes"),
        ((WORDS, pandas.Series([1, 0, -1], ["Cy", "Ann", "Bo"])), "no value for 3 nodes"),
        ((WORDS, pandas.Series([1, 0, -1], ["cy", "cy", "bo"])), "several values for the id 'cy'"),
        ((WORDS, None, [["di"]]), "'di', which the graph lacks"),
        ((WORDS, None, ["ann", "bo"]), "a list of sets"),
        ((WORDS, None, [np.array([True, False, True])]), "not mark them"),
        ((SHUFFLED, "leaning"), "no attribute 'leaning'"),
        (("edges.csv",), "read_dataset reads files"),
    ],
)
def test_doubt_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        Dataset(*arguments)

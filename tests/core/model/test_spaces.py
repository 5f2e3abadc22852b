"""Topics and categories, against points written out in full."""

import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ecdbench import Categories, Graph, Group, InputError, Network, Problem, Topics
from tests.support.networks import rich_network, task_for


def drawn(kind, rng, count=24):
    """A space, and its points."""
    size = int(rng.integers(2, 7))
    names = [f"name {number}" for number in range(size)]
    if kind == "topics":
        points = rng.uniform(-1, 1, (count, size))
        return Topics(names, points), points
    codes = np.append(np.arange(size), rng.integers(-1, size, count - size))
    corners = math.sqrt(2) * np.eye(size)
    return Categories(names, codes), np.vstack([corners, corners.mean(axis=0)])[codes]


@given(st.sampled_from(["topics", "categories"]), st.integers(0, 9999))
def test_a_set_is_measured_along_its_own_direction(kind, seed):
    rng = np.random.default_rng(seed)
    space, points = drawn(kind, rng)
    network = Network.from_space(Graph.from_edges([0], [1], node_count=24), space)
    nodes = rng.permutation(24)[:7]
    offset = points[nodes].mean(axis=0) - points.mean(axis=0)
    judged = task_for(network).judge(nodes)
    assert judged.extremism == pytest.approx(np.linalg.norm(offset))
    assert judged.spread == pytest.approx((points[nodes] @ offset).var() / (offset @ offset))

    assert space.extremism(nodes[:0]) == 0

    given = points[space.known]
    largest = np.linalg.eigvalsh(np.cov(given.T, bias=True))[-1]
    assert space.project(slice(None), space.principal_direction)[space.known].var() == pytest.approx(largest)
    pairs = np.flatnonzero(space.known).reshape(-1, 1)[:4].ravel(), np.flatnonzero(space.known)[-4:]
    distances = ((points[pairs[0]] - points[pairs[1]]) ** 2).sum(axis=1)
    assert space.squared_distances(*pairs) == pytest.approx(distances)


def test_one_topic_and_two_categories_are_plain_opinions():
    graph, opinions = Graph.from_edges([0], [1], node_count=5), [1.0, -1.0, -1.0, 0.0, 1.0]
    for space in Topics(["one"], np.c_[opinions]), Categories(["no", "yes"], [1, 0, 0, -1, 1]):
        network = Network.from_space(graph, space)
        assert network.opinions.tolist() == opinions
        assert Group(network, [1, 2, 3]).opinions.tolist() == [-1, -1, 0]
        assert Group(network, range(5)).opinions.tolist() == opinions  # It has no direction of its own.


@pytest.mark.parametrize("kind", ["topics", "categories"])
def test_the_best_prefix_is_valid_and_the_best_of_all(kind):
    task = task_for(rich_network(kind), connected=False)
    for first in (0, 20, 40):
        order = np.roll(np.arange(60), -first)
        valid = [judged for size in range(1, 61) if (judged := task.judge(order[:size])).valid]
        prefix = task.best_prefix(order)
        assert prefix.valid
        assert prefix.size == min(valid, key=lambda judged: judged.isolation).size


def test_a_stance_names_what_marks_a_set_by_the_observed_opinions():
    first = np.arange(20)
    tax, war = rich_network("topics").space.stances(first, Problem())
    assert (tax.name, tax.observed, tax.agrees, tax.apart) == ("tax", 19, True, True)
    assert (war.name, war.observed, war.agrees, war.apart) == ("war", 20, True, False)
    assert tax.mean == pytest.approx(0.8, abs=0.03)
    green, red = rich_network("categories").space.stances(np.arange(15, 36), Problem())
    assert (green.name, green.mean, green.overall, green.agrees) == ("green", 0.75, 19 / 59, True)
    assert (red.name, red.mean, red.agrees, red.apart) == ("red", 0.25, False, False)


def test_a_missing_value_takes_its_topic_s_mean_and_tells_no_distance():
    topics = Topics("ab", [[1, np.nan], [0, 0.5], [np.nan, np.nan], [np.nan, 0.1]])
    assert topics.values[2].tolist() == [0.5, 0.3]
    assert topics.known.tolist() == [True, True, False, True]
    assert topics.squared_distances([0, 0], [1, 3]) == pytest.approx([1 + 2 * 0.04, np.nan], nan_ok=True)


def test_thousands_of_categories_make_no_table_of_nodes_by_categories():
    codes = np.random.default_rng(0).zipf(1.3, 20_000) % 5_000
    graph = Graph.from_edges([0], [1], node_count=20_000)
    Categories("abc", [0, 0, 1, 2]).principal_axis()  # Its import is not the matter here.
    tracemalloc.start()
    Group(Network.from_space(graph, Categories(map(str, range(5_000)), codes)), range(10_000))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10e6


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Topics("ab", [[0, 0, 0]]), "2 topics need one column each"),
        (lambda: Topics("aa", [[0, 0]]), "two topics have the name 'a'"),
        (lambda: Topics("ab", [[0, np.inf]]), "'b' has an infinity"),
        (lambda: Topics("ab", [[0, 0]], [True]), "a truth value for each opinion"),
        (lambda: Categories("ab", [0, 2]), "the code 2"),
        (lambda: Categories("ab", ["a", "b"]), "one whole number a node"),
        (lambda: Network.from_space(Graph.from_edges([0], [2]), Categories("ab", [0, 1])), "of 2 nodes"),
    ],
)
def test_a_mistake_is_named(build, cause):
    with pytest.raises(InputError, match=cause):
        build()

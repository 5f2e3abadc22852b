from dataclasses import fields, replace

import numpy as np
import pytest

from ecdbench import Categories, Dataset, Graph, Network, Topics
from ecdbench.sweeps.instances.contents import contents_digest, fingerprint, plain_fingerprint
from ecdbench.sweeps.instances.files import read, write

RING = [0, 1, 2], [1, 2, 0]
SPACES = Topics(["tax", "war"], [[0.5, np.nan], [0, 1], [1, -1]]), Categories(["red", "blue"], [1, -1, 0])


def held(value):
    """Every attribute, however deep."""
    if isinstance(value, Dataset | Graph):
        return {each.name: held(getattr(value, each.name)) for each in fields(value)}
    return value.__reduce__()[1] if isinstance(value, Topics | Categories) else value


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize(
    ("ids", "read_ids"),
    [(None, range(4)), (range(1, 5), (1, 2, 3, 4)), ([7, "7\0", "é", (1, 2)], (7, "7\0", "é", "(1, 2)"))],
)
def test_a_graph_reads_back(tmp_path, directed, ids, read_ids):
    graph = Graph.from_edges(*RING, node_count=4, ids=ids, directed=directed)
    write(tmp_path / "file", graph)
    copy = read(tmp_path / "file")
    for array, original in zip(copy.csr, graph.csr, strict=True):
        np.testing.assert_array_equal(array, original, strict=True)
        assert not array.flags.writeable
    assert (copy.ids, copy.directed) == (read_ids, directed)


@pytest.mark.parametrize("space", SPACES)
def test_all_that_a_source_knows_reads_back_and_counts(tmp_path, space):
    sets = dict.fromkeys(("truth", "unscored", "groups", "like_minded"), (np.array([0, 1]), np.array([2])))
    graph = Graph.from_edges(*RING, weights=[1, 2, 3.5])
    dataset = Dataset(graph, space=space, block_count=2, labels=("Ann", "Bo", "Cy"), **sets)
    write(tmp_path / "file", dataset)
    np.testing.assert_equal(held(read(tmp_path / "file")), held(dataset))
    others = [replace(dataset, **{name: ()}) for name in sets] + [replace(dataset, labels=None)]
    others.append(replace(dataset, graph=replace(graph, ids="abc")))
    assert len(set(map(contents_digest, [dataset, read(tmp_path / "file"), *others]))) == len(others) + 1


def test_the_fingerprint_tells_apart_all_that_a_method_can_see():
    plain = Network(Graph.from_edges(*RING, directed=False), [0, 0.5, 1])
    graphs = [
        Graph.from_edges([0, 1], [1, 2], directed=False),
        replace(plain.graph, directed=True),
        *(Graph.from_edges(*RING, directed=False, weights=[1, 1, weight]) for weight in (1, 2)),
    ]
    spaces = [*SPACES, Categories(["red", "blue"], [1, 1, 0]), Topics(["tax", "war"], SPACES[0].values)]
    others = [
        *map(plain.with_graph, graphs),
        *(replace(plain, space=space) for space in spaces),
        *(replace(plain, observed=observed) for observed in ([0, 1, 1], [1, 0, 1])),
        plain.with_opinions([0, 1, 0.5]),
    ]
    assert len(set(map(fingerprint, [plain, *others]))) == len(others) + 1
    named = replace(plain, graph=replace(plain.graph, ids="abc"), labels="ABC")
    assert fingerprint(named) == fingerprint(plain) == plain_fingerprint(plain)


def test_a_damaged_file_counts_as_missing(tmp_path):
    path = tmp_path / "file"
    assert read(path) is None
    write(path, Dataset(Graph.from_edges(np.arange(999), np.arange(999) + 1)))
    whole = path.read_bytes()
    for damaged in (b"", whole[:-40], whole[:2000] + b"\xff" + whole[2001:]):
        path.write_bytes(damaged)
        assert read(path) is None

import numpy as np
import pytest

from ecdbench import Dataset, Graph, Network
from ecdbench.sweeps.instances.files import (
    read_dataset,
    read_opinions,
    write_dataset,
    write_opinions,
)


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize(
    ("ids", "read_ids"),
    [(None, range(4)), (range(1, 5), (1, 2, 3, 4)), ([7, "7\0", "é", (1, 2)], (7, "7\0", "é", "(1, 2)"))],
)
def test_a_dataset_reads_back(tmp_path, directed, ids, read_ids):
    graph = Graph.from_edges([0, 1, 2], [1, 2, 0], node_count=4, ids=ids, directed=directed)
    write_dataset(tmp_path / "file", Dataset(graph, [0.1, 0.2, -1, 1], ([0, 1], [3]), block_count=2))
    read = read_dataset(tmp_path / "file")
    for name in ("out_start", "out_nodes", "in_start", "in_nodes"):
        array = getattr(read.graph, name)
        np.testing.assert_array_equal(array, getattr(graph, name), strict=True)
        assert not array.flags.writeable
    assert (read.graph.ids, read.graph.directed, read.block_count) == (read_ids, directed, 2)
    assert read.opinions.tolist() == [0.1, 0.2, -1, 1]
    assert [nodes.tolist() for nodes in read.truth] == [[0, 1], [3]]


def test_all_that_a_source_knows_reads_back(tmp_path):
    known = {
        "opinions": [0.5, 0, 1],
        "observed": [True, False, True],
        "no_chambers": True,
        "unscored": ([0, 1], [2]),
        "labels": ["Ann", "Bo", "Cy"],
    }
    write_dataset(tmp_path / "file", Dataset(Graph.from_edges([0], [2]), **known))
    read = read_dataset(tmp_path / "file")
    np.testing.assert_equal({name: getattr(read, name) for name in known}, known)


def test_the_fingerprint_tells_graphs_and_opinions_apart(tmp_path):
    def fingerprint(targets, opinions):
        graph = Graph.from_edges([0, 1], targets, node_count=3)
        write_dataset(tmp_path / "dataset", Dataset(graph))
        write_opinions(tmp_path / "opinions", Network(graph, opinions), tmp_path / "dataset")
        return read_opinions(tmp_path / "opinions", tmp_path / "dataset")[1]

    first = fingerprint([1, 2], [0, 0, 1])
    assert first == fingerprint([1, 2], [0, 0, 1])
    assert len({first, fingerprint([2, 2], [0, 0, 1]), fingerprint([1, 2], [0, 1, 0])}) == 3
    write_dataset(tmp_path / "dataset", Dataset(Graph.from_edges([1], [2])))
    assert read_opinions(tmp_path / "opinions", tmp_path / "dataset") is None


def test_a_damaged_file_counts_as_missing(tmp_path):
    path = tmp_path / "file"
    assert read_dataset(path) is None
    write_dataset(path, Dataset(Graph.from_edges(np.arange(999), np.arange(999) + 1)))
    whole = path.read_bytes()
    for damaged in (b"", whole[:-40], whole[:2000] + b"\xff" + whole[2001:]):
        path.write_bytes(damaged)
        assert read_dataset(path) is None

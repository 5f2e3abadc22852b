"""What ``export`` writes, ``source=file`` reads back as it was."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import ecdbench
from ecdbench import Categories, Dataset, Graph, InputError, Topics
from ecdbench.cli import export
from ecdbench_plugins.sources.file import File

NAMES = [
    "@ann",
    "'@ann",
    "=1+1",
    "NA",
    " bo",
    "a,b",
    'say "hi"',
    "# 7",
    "007",
    "7",
    "two\nlines",
    "é",
    *"lkjihgfedcba",
]
RELEASED = Path(__file__).with_name("export-e94671c")


def mine(rng, form="plain"):
    pairs = np.array(
        [(a, b) for a in range(24) for b in range(a) if a // 12 == b // 12 and a != 23] + [(0, 12)]
    )
    weights = rng.random(len(pairs)) if form in ("topics", "categories") else None
    graph = Graph.from_edges(*pairs.T, ids=NAMES, directed=form == "topics", weights=weights)
    known = {"truth": [range(12)], "unscored": [range(12, 16)], "like_minded": [range(16, 23)]}
    if form == "topics":
        values = np.where(rng.random((24, 2)) < 0.2, np.nan, rng.uniform(-1, 1, (24, 2)))
        return Dataset(graph, space=Topics(["=tax", "opinion"], values), **known)
    if form == "categories":
        return Dataset(
            graph, space=Categories(["-", "NA", "unused", "left"], rng.choice([-1, 0, 1, 3], 24)), **known
        )
    dataset = Dataset(graph, [1] * 12 + [0] * 12, observed=np.arange(24) != 3)
    return replace(dataset, smooth=True) if form == "smooth" else replace(dataset, **known)


def first_half(task, rng):
    yield task.network.graph.nodes_of(NAMES[:12])


def sweep(store, **settings):
    return ecdbench.run({"store": store, "tracking": False, "in_process": True, "top": "all", **settings})


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*.csv")}


@pytest.mark.parametrize("form", ["plain", "smooth", "topics", "categories"])
def test_an_export_comes_back_as_the_same_instance(tmp_path, form):
    before = sweep(tmp_path / "store", source=mine, detector=first_half, **{"source.form": form})
    folder = tmp_path / "out"
    export.main([str(tmp_path / "store"), "--to", str(folder)])
    assert json.loads((folder / "run.json").read_text())["format"] == (
        1 if form in ("plain", "smooth") else 2
    )
    after = sweep(tmp_path / "second", source="file", detector=first_half, **{"source.path": folder})
    assert after.all_members[0] == before.all_members[0]
    export.main([str(tmp_path / "second"), "--to", str(tmp_path / "again")])
    assert contents(tmp_path / "again") == contents(folder)

    tables = {name: folder / f"{name}.csv" for name in ("opinions", "truth")}
    for dataset in (File(path=folder).load(None), File(path=folder / "edges.csv", **tables).load(None)):
        assert (list(dataset.graph.ids), dataset.graph.directed) == (NAMES, form == "topics")
        assert (dataset.smooth, dataset.no_chambers) == (form == "smooth",) * 2
        sets = [nodes.tolist() for nodes in (*dataset.truth, *dataset.unscored, *dataset.like_minded)]
        assert sets == ([] if dataset.smooth else [[*range(12)], [*range(12, 16)], [*range(16, 23)]])


def test_a_changed_truth_is_scored_anew_and_many_exports_are_a_sweep(tmp_path):
    sweep(tmp_path / "store", source=mine, detector=first_half, top=1, null_model=["none", "shuffled"])
    export.main([str(tmp_path / "store"), "--all", "--to", str(tmp_path / "out")])
    settings = {"source": "file", "source.path": tmp_path / "out", "detector": first_half, "top": 1}
    runs = sweep(tmp_path / "second", **settings)
    assert (runs.f1.dropna().tolist(), runs.false_alarms.dropna().tolist()) == ([1], [0])
    truth = max((tmp_path / "out").glob("*/truth.csv"), key=lambda path: path.stat().st_size)
    truth.write_text("\n".join(truth.read_text().splitlines()[:7]))
    assert sweep(tmp_path / "second", **settings).f1.dropna().tolist() == [pytest.approx(2 / 3)]


def test_an_export_of_a_release_opens():
    dataset = File(path=RELEASED).load(None)
    assert (dataset.graph.ids[0], dataset.graph.directed, dataset.graph.edge_count) == ("@ann", False, 8)
    assert (dataset.opinions.tolist(), dataset.observed.tolist()) == ([1, 1, 0, 0, 1], [1, 1, 1, 0, 1])
    assert [nodes.tolist() for nodes in (*dataset.truth, *dataset.unscored)] == [[0, 1], [2, 3]]
    assert File(path=RELEASED, directed=True).load(None).graph.directed
    assert not File(path=RELEASED / "edges.csv").load(None).graph.directed


def test_a_later_format_and_an_edited_table_are_named(tmp_path):
    for path in RELEASED.iterdir():
        (tmp_path / path.name).write_bytes(path.read_bytes())
    (tmp_path / "edges.csv").write_text("source,target\nbo,nobody\n")
    with pytest.raises(InputError, match=r"edges\.csv is no longer as .* 'nobody'"):
        File(path=tmp_path).load(None)
    (tmp_path / "run.json").write_text(
        (RELEASED / "run.json").read_text().replace('"format": 1', '"format": 3')
    )
    with pytest.raises(InputError, match="format 3; upgrade"):
        File(path=tmp_path).load(None)

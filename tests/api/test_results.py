"""The way from stored runs to tables, networks, reports, exported files and merged stores."""

import csv
import json
import math
import shutil
from pathlib import Path

import pandas
import pytest

import ecdbench
from ecdbench import InputError
from ecdbench.cli import export, merge
from ecdbench.store.store import Store
from tests.support import command

RELEASED = Path(__file__).parents[1] / "store" / "format-1"
NAMES = ["@ann", "'@ann", "=1+1", "a,b", "Zoë", "007", *(f"n{number}" for number in range(18))]


def left(task, rng):
    yield task.network.graph.nodes_of(NAMES[:12])


def both(task, rng):
    return [task.network.graph.nodes_of(names) for names in (NAMES[:11], NAMES[12:])]


def broken(task, rng):
    raise RuntimeError("no")


def camps(rng, bridges=1):
    pairs = [(a, b) for a in range(24) for b in range(24) if a // 12 == b // 12]
    pairs += [(node, 23) for node in range(bridges)]
    graph = ecdbench.Graph.from_edges(*zip(*pairs, strict=True), ids=NAMES)
    return ecdbench.Dataset(graph, [1 - 1 / 3e5] * 12 + [-1] * 12, truth=(range(12), range(12, 24)))


def sweep(store, **settings):
    return ecdbench.run({"store": store, "tracking": False, "in_process": True, **settings})


def rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))[1:]


def files_of(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    return sweep(tmp_path_factory.mktemp("store"), source=camps, detector=[left, both, broken], top=2)


def test_a_row_for_each_run(runs):
    pandas.testing.assert_frame_equal(runs, ecdbench.results(runs.store[0]))
    assert list(runs.detector) == ["left", "both", "broken"]
    first, second, failed = runs.to_dict("records")
    assert (first["source"], first["repetition"], first["status"]) == ("camps", 0, "found")
    assert (first["size"], first["isolation"], first["members"]) == (12, 1 / 132, NAMES[:12])
    assert (first["f1"], first["missed"], first["problem.min_size"], first["top"]) == (1, 1, 10, 2)
    assert (second["chambers"], second["all_members"]) == (2, [NAMES[12:], NAMES[:11]])
    assert (failed["valid"], failed["members"], math.isnan(failed["isolation"])) == (False, [], True)


def test_released_and_empty_stores_have_the_same_columns(tmp_path):
    Store(tmp_path).create()
    empty, old = ecdbench.results(tmp_path), ecdbench.results(RELEASED)
    assert (len(empty), len(old), len(ecdbench.results(RELEASED, "second try"))) == (0, 3, 1)
    assert {"source", "detector", "status", "isolation", "size", "seconds", "members"} < set(empty) < set(old)
    with pytest.raises(InputError, match="no runs to compare"):
        ecdbench.compare(empty)


def test_a_row_in_any_form_leads_to_its_network_and_answer(runs):
    for row in (runs.iloc[1], runs[runs.detector == "both"], list(runs.itertuples())[1]):
        assert [chamber.members for chamber in ecdbench.detection_of(row).chambers] == [
            NAMES[12:],
            NAMES[:11],
        ]
    assert list(ecdbench.network_of(runs.iloc[2]).graph.ids) == NAMES
    for wrong, cause in (
        (runs, "3 rows; pick one"),
        (runs[["size"]].iloc[0], "store, case"),
        (0, "a row of"),
    ):
        with pytest.raises(InputError, match=cause):
            ecdbench.network_of(wrong)


def test_a_report_covers_just_the_rows_that_it_is_given(runs, tmp_path):
    report = ecdbench.compare(runs[runs.valid], methods="*", names={"both": "A & B"})
    assert sorted(report.table().method) == ["A & B", "left"]
    assert r"A \& B" in report.latex()
    assert "broken" not in repr(report)
    assert "broken" in repr(ecdbench.compare(runs.store[0]))
    assert report.write(latex=str(tmp_path / "table.tex")) == [tmp_path / "table.tex"]
    assert (tmp_path / "table.tex").read_text() == report.latex()
    with pytest.raises(InputError, match="belongs to the store"):
        report.write(csv=Path(runs.store[0], "store.json"))


def test_an_export_holds_the_very_network_truth_and_answer(runs, tmp_path):
    command.ecdbench("export", runs.store[0], "detector=both", "--to", "out", cwd=tmp_path)
    about = json.loads((tmp_path / "out" / "run.json").read_text())
    assert (about["format"], about["directed"], about["problem"]["min_size"]) == (1, True, 10)

    def table(name):
        written = rows(tmp_path / "out" / name)
        assert not any(row[0].startswith(("=", "@")) for row in written)
        return [tuple(about["escaped_ids"].get(cell, cell) for cell in row) for row in written]

    dataset = camps(None)
    assert table("edges.csv") == [(NAMES[a], NAMES[b]) for a, b in zip(*dataset.graph.edges(), strict=True)]
    assert [(name, float(x)) for name, x in table("opinions.csv")] == [
        *zip(NAMES, dataset.opinions, strict=True)
    ]
    assert table("truth.csv") == [(name, "12"[node // 12]) for node, name in enumerate(NAMES)]
    assert table("members.csv") == [(name, "1") for name in NAMES[12:]] + [(name, "2") for name in NAMES[:11]]


def test_an_export_says_which_runs_it_could_mean_and_overwrites_nothing(runs, tmp_path):
    for words, cause in (
        ([], "3 runs match: add --all, .*detector is left, both and broken"),
        (["detector=right"], "there are both, broken and left"),
        (["detectr=left"], "did you mean 'detector'"),
    ):
        with pytest.raises(InputError, match=cause):
            export.main([runs.store[0], *words, "--to", str(tmp_path)])
    assert export.main([runs.store[0], "problem.max_spread=7.5e-2", "--all", "--to", str(tmp_path)]) == 0
    assert [len(list(tmp_path.glob(f"camps-*/{name}"))) for name in ("edges.csv", "members.csv")] == [3, 2]
    with pytest.raises(InputError, match="not empty"):
        export.main([runs.store[0], "detector=left", "--to", str(tmp_path)])


@pytest.mark.parametrize("module", [export, merge])
def test_help(module, capsys):
    with pytest.raises(SystemExit, match="0"):
        module.main(["--help"])
    assert "STORE" in capsys.readouterr().out


def machine(folder, name, bridges, monkeypatch, **settings):
    """A project with its own copy of a network, which is gone once its runs are stored."""
    folder.mkdir()
    monkeypatch.chdir(folder)
    dataset = camps(None, bridges)
    edges = [(NAMES[a], NAMES[b]) for a, b in zip(*dataset.graph.edges(), strict=True)]
    pandas.DataFrame(edges, columns=["source", "target"]).to_csv(name, index=False)
    pandas.DataFrame({"id": NAMES, "opinion": dataset.opinions}).to_csv("opinions.csv", index=False)
    paths = {"source": "file", "source.path": name, "source.opinions": "opinions.csv"}
    found = sweep(folder / "store", name=folder.name, **paths, **settings)
    Path(name).unlink()
    return found


def test_a_merge_knows_files_by_content_and_loses_nothing(tmp_path, monkeypatch):
    tables = [
        machine(tmp_path / "here", "edges.csv", 1, monkeypatch, detector=left),
        machine(tmp_path / "renamed", "copy.csv", 1, monkeypatch, detector=[left, both]),
        machine(tmp_path / "other", "edges.csv", 2, monkeypatch, detector=left),
    ]
    shutil.copytree(RELEASED, tmp_path / "released" / "store")
    damaged = Store(tmp_path / "other" / "store").record_path("ab-0")
    damaged.parent.mkdir(exist_ok=True)
    damaged.write_text("{half")
    stores = [f"{name}/store" for name in ("here", "renamed", "other", "released")]
    before = files_of(tmp_path)
    said = command.ecdbench("merge", *stores, "--into", "all", cwd=tmp_path).stdout
    assert "renamed/store: 1 new, 1 in place of" in said
    assert "other/store: 1 new, 1 damaged" in said
    assert before.items() < files_of(tmp_path).items()

    merged = ecdbench.results(tmp_path / "all")
    everything = pandas.concat([*tables, ecdbench.results(RELEASED)])
    assert set(merged.attempt) == set(everything.attempt) - {tables[0].attempt[0]}
    kept = b"".join(files_of(tmp_path / "all" / "superseded").values()).decode()
    assert tables[0].attempt[0] in kept
    assert "{half" in kept
    own = merged[merged.source == "file"]
    assert sorted(map(sorted, own.groupby("instance").detector.agg(list))) == [["both", "left"], ["left"]]
    assert sorted(ecdbench.network_of(row).graph.edge_count for row in own.itertuples()) == [265, 265, 266]
    sizes = {
        name: len(ecdbench.results(tmp_path / "all", name)) for name in Store(tmp_path / "all").experiments()
    }
    assert sizes == {"here": 1, "renamed": 2, "other": 1, "first": 3, "second try": 1}

    monkeypatch.chdir(tmp_path)
    once = files_of(tmp_path / "all")
    merge.main([*stores, "all", "--into", "all"])
    assert files_of(tmp_path / "all") == once
    for words, cause in (
        (["all", "--into", "here"], "neither a store nor empty"),
        (["no", "--into", "new"], "no store"),
    ):
        with pytest.raises(InputError, match=cause):
            merge.main(words)
    assert not Path("new").exists()


def test_a_report_knows_who_made_up_the_opinions(tmp_path):
    def bare(rng):
        return ecdbench.Dataset(ecdbench.Graph.from_edges([0, 1], [1, 2]))

    runs = ecdbench.run(
        {"source": ["toy_star", "karate", bare], "store": tmp_path, "tracking": False, "in_process": True}
    )
    assert list(ecdbench.compare(runs).table().opinions_origin) == [
        "generated (fj)",
        "own",
        "generated (source)",
    ]

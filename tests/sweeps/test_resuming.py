"""A repeated command does only what is missing, and an edit reruns just what it touches."""

import shutil
from dataclasses import replace

import pytest

from ecdbench.store.record import Instance, Record, Status
from ecdbench.sweeps.job import Job
from ecdbench.sweeps.options import Options
from ecdbench.sweeps.resuming import work_for
from ecdbench.sweeps.updating import update_case
from ecdbench.sweeps.workers.executor import Executor
from ecdbench.sweeps.workers.messages import Reply, Stage
from tests.support.sweeps import Bench

STORED = Record(
    key="k",
    experiment="e",
    seed=0,
    repetition=0,
    components={},
    problem={},
    status=Status.FOUND,
    timeout=10,
    memory_limit=10**9,
    instance=Instance(fingerprint="f", nodes=1, edges=0),
)


@pytest.mark.parametrize(
    ("status", "change", "due"),
    [
        (Status.FOUND, {"timeout": 1}, False),
        (Status.FOUND, {"inputs": {"edges.csv": "edited"}}, True),
        (Status.NONE_FOUND, {"timeout": 99}, False),
        (Status.TIMEOUT, {}, False),
        (Status.TIMEOUT, {"timeout": 5, "memory_limit": None}, False),
        (Status.TIMEOUT, {"timeout": 11}, True),
        (Status.TIMEOUT, {"timeout": None}, True),
        (Status.OUT_OF_MEMORY, {"timeout": None}, False),
        (Status.OUT_OF_MEMORY, {"memory_limit": 2 * 10**9}, True),
        *((status, {}, True) for status in (Status.CRASH, Status.EXCEPTION, Status.NONSENSE, Status.SKIPPED)),
    ],
)
def test_what_is_due(status, change, due):
    assert bool(work_for(None, replace(STORED, **change), replace(STORED, status=status))) == due


def attempts(bench):
    return {record.case: record.attempt for record in bench.store.records()}


def test_resuming_sharing_and_editing(tmp_path):
    bench = Bench(tmp_path / "project")
    (bench.folder / "weights.txt").write_text("1")
    sweep = ("-m", "detector=guess,jecho", "detector.weights=weights.txt", "opinions.strength=0.8,0.9")

    def rerun(*overrides):
        """The detectors of the runs that the command carried out."""
        before = attempts(bench) if bench.store.path.exists() else {}
        bench.run(*sweep, *overrides)
        done = [record for record in bench.store.records() if before.get(record.case) != record.attempt]
        return sorted(record.settings["detector"] for record in done)

    assert rerun("runs=2") == ["guess"] * 4 + ["jecho"] * 4
    assert (len(bench.calls("load")), len(bench.calls("generate"))) == (2, 4)
    records = bench.store.records()
    assert len({record.instance.fingerprint for record in records}) == 4
    assert len({pid for (pid,) in bench.calls("guess")}) == 1

    # The project moves, and a second experiment asks for one more repetition.
    shutil.move(bench.folder, tmp_path / "moved")
    shutil.rmtree(tmp_path / "moved" / "site")
    bench = Bench(tmp_path / "moved")
    assert rerun("runs=3", "name=longer") == ["guess"] * 2 + ["jecho"] * 2
    assert (len(bench.store.records("default")), len(bench.store.records("longer"))) == (8, 12)

    (bench.folder / "weights.txt").write_text("22")
    assert rerun() == ["guess"] * 2
    assert len(bench.calls("load")) == 3

    assert rerun("force=true", "threads=3", "detector=guess") == ["guess"] * 2
    assert len(bench.calls("load")) == 4
    newest = bench.store.records()[-1]
    assert (newest.threads, newest.notes["threads"], newest.notes["ceiling"]) == (3, "3", "inf")
    assert len(bench.store.records()) == 12
    assert {path.name for path in bench.folder.iterdir()} == {
        "calls.log",
        "ecdbench-results",
        "site",
        "weights.txt",
    }


def test_an_edited_input_or_plugin_reruns_what_uses_it(tmp_path):
    bench = Bench(tmp_path)
    edges = tmp_path / "edges.csv"
    edges.write_text("from,to\n" + "".join(f"{node},{(node + 1) % 40}\n" for node in range(40)))
    (tmp_path / "leanings.csv").write_text(
        "id,opinion\n" + "".join(f"{n},{1 - n // 20 * 2}\n" for n in range(40))
    )
    sweep = ("-m", "source=file", "source.path=edges.csv", "source.opinions=leanings.csv", "opinions=given")

    def edge_counts(cause=""):
        done = bench.run(*sweep, "detector=guess,jecho", "source.directed=true", "in_process=true")
        assert cause in done.stderr if cause else "repeating" not in done.stderr
        return {
            record.settings["detector"]: (record.instance.edges, record.attempt)
            for record in bench.store.records()
        }

    first = edge_counts()
    with (tmp_path / "site" / "unruly.py").open("a") as plugin:
        plugin.write("EDITED = True\n")
    second = edge_counts("repeating 1 run after a change to detector=guess\n")
    assert second["jecho"] == first["jecho"]
    assert second["guess"] != first["guess"]

    with edges.open("a") as file:
        file.write("0,5\n")
    third = edge_counts(f"repeating 2 runs after a change to {edges}\n")
    assert [count for count, _ in third.values()] == [41, 41]
    assert len(bench.store.records()) == 2


def test_a_file_that_the_first_run_downloads_is_no_edit(tmp_path):
    bench = Bench(tmp_path)
    sweep = ("detector=guess", "source.download=graph.txt", "in_process=true")
    bench.run(*sweep)
    assert "0 to do, 1 in the store" in bench.run(*sweep).stderr


def test_a_dataset_that_is_gone_costs_no_result(tmp_path, monkeypatch):
    job = Job({}, {}, Options(store=tmp_path), tmp_path)
    job.store.write(STORED)
    gone = replace(
        STORED, inputs={"edges.csv": "absent"}, attempt="new", status=Status.SKIPPED, instance=None
    )
    monkeypatch.setattr(Executor, "perform", lambda self, request: Reply(gone, Stage.GRAPH, failed=True))
    update_case(job, gone)
    assert job.store.records() == [STORED]

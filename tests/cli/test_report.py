import csv
import shutil
import socket
from dataclasses import replace
from pathlib import Path

import pytest

from tests.support.command import ecdbench
from tests.support.records import stored, table
from tests.support.sweeps import Bench


@pytest.fixture
def folder(tmp_path):
    other = [replace(record, experiment="other") for record in table(third=[0.3])]
    stored(tmp_path / "ecdbench-results", table(first=[0.1, 0.2], second=[0.2, None]) + other)
    return tmp_path


def test_every_output_is_written_and_attached_to_mlflow(folder):
    from mlflow import MlflowClient

    files = {"--html": "r.html", "--csv": "r.csv", "--latex": "r.tex", "--markdown": "r.md"}
    flags = [word for pair in files.items() for word in pair]
    done = ecdbench("report", "--experiment", "default", *flags, "--figures", "new/figures", cwd=folder)
    assert "first ranks first by isolation over 2 instances" in done.stdout
    assert "third" not in done.stdout
    for name in files.values():
        assert "second" in (folder / name).read_text("utf-8")
    figures = {path.name for path in (folder / "new/figures").iterdir()}
    assert figures == {
        f"{name}.{kind}" for name in ("isolation", "isolation-against-time") for kind in ("pdf", "png")
    }
    assert "(new/figures/isolation.png)" in (folder / "r.md").read_text("utf-8")

    client = MlflowClient(f"sqlite:///{folder}/ecdbench-results/mlflow.db")
    experiments = [experiment.experiment_id for experiment in client.search_experiments()]
    (attached,) = client.search_runs(experiments, "tags.ecdbench.role = 'report'")
    assert {file.path for file in client.list_artifacts(attached.info.run_id)} == {*files.values(), *figures}


def test_the_whole_store_without_tracking(folder):
    done = ecdbench("report", "ecdbench-results", "--csv", "r.csv", "--no-tracking", cwd=folder)
    assert "5 runs of 3 methods on 2 instances" in done.stdout
    assert "default and other; --experiment" in done.stderr
    assert not (folder / "ecdbench-results/mlflow.db").exists()


def test_a_released_store_an_edited_plugin_and_the_users_choices(tmp_path):
    bench = Bench(tmp_path)
    shutil.copytree(Path(__file__).parents[1] / "store" / "format-1", bench.store.path)
    (tmp_path / "conf" / "detector").mkdir(parents=True)
    (tmp_path / "conf" / "detector" / "wide.yaml").write_text("defaults: [probe]\nsize: 16\n")
    sweep = ("-m", "in_process=true", "measures=[density]", "rank_by=density")
    first = bench.run(*sweep, "detector=wide,probe", "runs=2", "--config-dir", "conf")
    assert "Ranking by density" in first.stdout
    with (tmp_path / "site" / "probe.py").open("a") as plugin:
        plugin.write("EDITED = True\n")
    second = bench.run(*sweep, "detector=wide", "rank_by=densty", "--config-dir", "conf")
    assert "rank_by is ignored" in second.stderr

    choices = ("--methods", "wide*", "*", "--without", "pokec", "--rename", "camps", "Two camps")
    flags = ("--rank-by", "size:max", "--csv", "r.csv", "--no-tracking")
    text = " ".join(ecdbench("report", *choices, *flags, cwd=tmp_path).stdout.split())
    assert "The detector probe was edited" in text
    assert "3 runs of wide and probe on Two camps" in text
    assert "Ranking by size" in text
    with (tmp_path / "r.csv").open() as stream:
        rows = [(row["source"], row["method"], row["runs"]) for row in csv.DictReader(stream)]
    assert rows == [
        ("camps", "wide", "1"),
        ("camps", "wide (earlier code)", "1"),
        ("camps", "probe (earlier code)", "2"),
        *[("karate", "seeded", "1")] * 2,
    ]


def test_a_tracking_failure_is_a_notice(folder):
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        down = {"MLFLOW_TRACKING_URI": f"http://127.0.0.1:{unanswered.getsockname()[1]}"}
        done = ecdbench("report", "--csv", "r.csv", cwd=folder, env=down)
    assert "not attached to MLflow" in done.stderr
    assert "second" in (folder / "r.csv").read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["elsewhere"], "there is no store"),
        (["--experiment", "othr"], "did you mean 'other'"),
        (["--csv", "r", "--methods", "frist"], "did you mean 'first'"),
        (["--csv", "r", "--html", "r"], "two outputs"),
        (["--csv", "ecdbench-results/store.json"], "belongs to the store"),
        (["--csv", "r", "--figures", "r"], "a file is in the way"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(folder, arguments, cause):
    done = ecdbench("report", *arguments, cwd=folder, status=2)
    assert cause in done.stderr
    assert [path.name for path in folder.iterdir()] == ["ecdbench-results"]

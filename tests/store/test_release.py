"""What releases 31aa3ad and e94671c wrote. Never regenerate these files: users have their like on disk."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass, replace
from pathlib import Path

import pytest

from ecdbench import Problem
from ecdbench.analysis.quantities import GROUPS
from ecdbench.detection import setup
from ecdbench.detection.setup import DEFAULTS
from ecdbench.report.comparison.report import ReportContent
from ecdbench.store.merging import merge
from ecdbench.store.store import Store
from ecdbench.sweeps.instances.rebuilding import rebuild
from ecdbench.sweeps.job import NAME_KEY, Job
from tests.support.command import ecdbench, install_throwaway_plugin

RELEASE = Path(__file__).with_name("release-31aa3ad")
SWEEP = (
    *("run", "-m", "source=planted,file,karate", "source.nodes=300", "detector=jecho", "name=released"),
    *("source.path=edges.csv", "source.opinions=leanings.csv", "store=store", "tracking=false"),
)


@pytest.fixture
def store(tmp_path):
    return Store(shutil.copytree(RELEASE, tmp_path / "study") / "store")


def documents(store):
    return {path.stem: json.loads(path.read_bytes()) for path in store.path.glob("records/*/*.json")}


def holds(new, old):
    """Whether every key of ``old``, however deep, is in ``new`` with its value."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    return new == old


def without(document, *keys):
    return {key: value for key, value in document.items() if key not in keys}


def test_each_released_component_keeps_its_case(tmp_path):
    """If this fails for a new parameter, declare it with ``added=True``."""
    released, cases = json.loads((RELEASE / "cases.json").read_bytes()), {}
    for choice in released:
        kind, name = choice.split("=")
        config = {group: {NAME_KEY: each} for group, each in (DEFAULTS | {kind: name}).items()}
        config["source"]["path"] = "edges.csv"
        cases[choice] = Job.from_config(config | {"problem": {}}, tmp_path).blank_records()[0].case
    assert cases == released


def test_a_new_field_of_the_problem_renames_no_run(tmp_path, monkeypatch):
    def blank(**problem):
        config = {group: {NAME_KEY: name} for group, name in DEFAULTS.items()}
        return Job.from_config(config | {"problem": problem}, tmp_path).blank_records()[0]

    @dataclass(frozen=True, kw_only=True)
    class Later(Problem):
        min_density: float = 0.0

    before = blank()
    monkeypatch.setattr(setup, "Problem", Later)
    assert blank().case == before.case != blank(min_density=0.5).case
    assert blank(min_density=0.5).added == ("problem.min_density",)


def test_the_store_opens_whole_and_its_networks_come_back(store):
    written = documents(store)
    records = store.records("released")
    assert {record.case for record in records} == set(written)
    for record in records:
        assert holds(record.to_dict(), without(written[record.case], "code"))
        assert [chamber.members for chamber in record.chambers] == [record.members]
        assert rebuild(record, store).network.graph.edge_count == record.instance.edges
    assert documents(store) == written


def test_it_takes_measures_without_a_rerun_and_new_runs_beside_its_own(store, caplog):
    written = documents(store)
    ecdbench(*SWEEP, "measures=[density,assortativity]", "top=1,2", cwd=store.path.parent)
    records = store.records("released")
    old = {record.components["source"].name: record for record in records if record.top == 1}
    assert (len(records), len(old)) == (6, 3)
    for record in old.values():
        assert holds(record.to_dict(), without(written[record.case], "key", "code"))
        assert record.chamber.evidence is not None
        pairs = record.chamber.size * (record.chamber.size - 1)
        assert record.measure_values["density"] == pytest.approx(record.chamber.internal / pairs)
    assert old["file"].measure_values["assortativity"] > 0.9
    assert old["planted"].score.missed == 1
    assert {each.instance for each in records} == {each.instance for each in old.values()}

    untouched = Store(shutil.copytree(RELEASE / "store", store.path.with_name("untouched")))
    assert merge([store], untouched) == [{"present": 3, "added": 3}]
    assert untouched.records() == store.records()
    assert not caplog.records
    assert "edges.csv" in ecdbench("report", "store", cwd=store.path.parent).stdout


def test_runs_of_a_method_that_now_answers_otherwise_are_made_again(store):
    store = Store(store.path.with_name("annealed"))
    (released,) = store.records()
    sweep = ("source=karate", "detector=anneal", "problem.min_size=5", "store=annealed", "tracking=false")
    done = ecdbench("run", *sweep, "in_process=true", cwd=store.path.parent)
    assert "repeating 1 run after a change to detector=anneal" in done.stderr
    (today,) = store.records()
    assert store.attempt(released.case, released.attempt) == released != today
    report = ReportContent.of([replace(released, repetition=1), today])
    assert [method.label for method in report.comparison.methods] == ["anneal", "anneal (earlier code)"]
    assert "anneal has been revised" in report.warnings[0]


@pytest.fixture
def second(tmp_path):
    """What `script.txt` wrote under e94671c and Python 3.11, with `mine.txt` installed."""
    return Store(shutil.copytree(RELEASE.with_name("release-e94671c"), tmp_path / "second") / "store")


def test_the_second_releases_store_opens_whole_and_its_cache_stands_in_for_a_lost_file(second):
    written = documents(second)
    (second.path.parent / "leanings.csv").unlink()
    assert len(second.records("released")) == len(written) == 7
    for record in second.records():
        measures = {name: without(each, "code") for name, each in written[record.case]["measures"].items()}
        kept = without(written[record.case], "code", "chambers") | {"measures": measures}
        assert holds(record.to_dict(), kept)
        assert all(map(holds, record.to_dict()["chambers"], written[record.case]["chambers"]))
        assert rebuild(record, second).network.graph.edge_count == record.instance.edges
        assert GROUPS.value(replace(record, chamber=None)) is None  # That release looked for none.


def test_an_upgrade_from_the_second_release_reruns_only_what_answers_otherwise(second):
    folder, before = second.path.parent, {record.case: record for record in second.records()}
    found = install_throwaway_plugin(folder / "site", "mine", (folder / "mine.txt").read_text())
    subprocess.run([sys.executable, "script.txt"], cwd=folder, env=os.environ | found, check=True)
    after = second.records()
    rerun = {
        (each.settings["detector"], each.top) for each in after if each.attempt != before[each.case].attempt
    }
    # That release digested a script's bytecode, which no other Python gives.
    expected = {("infomap", 1), ("infomap", "all"), ("jecho", "all")}
    assert rerun == expected | (set() if sys.version_info[:2] == (3, 11) else {("last", 1)})
    assert len(after) == 7
    assert all((each.group_score is not None) == (each.top == "all") for each in after)
    assert any(each.groups and each.group_score.recall > 0 for each in after)
    assert not ReportContent.of(after).warnings

    # Beside today's, a run that was not brought up to date is still the same method.
    old, new = (
        next(each for each in runs if each.settings["detector"] == "first")
        for runs in (before.values(), after)
    )
    assert len(ReportContent.of([replace(old, repetition=1), new]).comparison.methods) == 1

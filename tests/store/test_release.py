"""What release 31aa3ad wrote. Never regenerate these files: they are what users have on their disks."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from ecdbench.core.registry.plugins import installed
from ecdbench.detection.setup import DEFAULTS
from ecdbench.report.comparison.report import ReportContent
from ecdbench.store.merging import merge
from ecdbench.store.record import now
from ecdbench.store.store import Store
from ecdbench.sweeps.fingerprints import code_fingerprint
from ecdbench.sweeps.instances.rebuilding import rebuild
from ecdbench.sweeps.job import NAME_KEY, Job
from ecdbench.sweeps.same_answers import SAME_ANSWERS
from tests.support.command import ecdbench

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


def test_each_released_component_keeps_its_case(tmp_path):
    """If this fails for a new parameter, declare it with ``added=True``."""
    released, cases = json.loads((RELEASE / "cases.json").read_bytes()), {}
    for choice in released:
        kind, name = choice.split("=")
        config = {group: {NAME_KEY: each} for group, each in (DEFAULTS | {kind: name}).items()}
        config["source"]["path"] = "edges.csv"
        cases[choice] = Job.from_config(config | {"problem": {}}, tmp_path).blank_records()[0].case
    assert cases == released


def test_no_claim_of_the_same_answers_is_out_of_date():
    """After an edit to one of these methods, see ecdbench/sweeps/same_answers.py."""
    today = {choice: code_fingerprint(installed().entry(*choice.split("="))) for choice in SAME_ANSWERS}
    assert {choice: present for choice, (present, _) in SAME_ANSWERS.items()} == today


def test_the_store_opens_whole_and_its_networks_come_back(store):
    written = documents(store)
    records = store.records("released")
    assert {record.case for record in records} == set(written)
    for record in records:
        assert holds(record.to_dict(), written[record.case])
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
        # Its source's code may have changed since, which these two follow.
        kept = {key: value for key, value in written[record.case].items() if key not in ("key", "code")}
        assert holds(record.to_dict(), kept)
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


def test_runs_of_a_method_that_now_answers_otherwise_are_kept_and_kept_apart(store):
    store = Store(store.path.with_name("annealed"))
    (released,) = store.records()
    sweep = ("source=karate", "detector=anneal", "problem.min_size=5", "store=annealed", "tracking=false")
    done = ecdbench("run", *sweep, "measures=[density]", "in_process=true", cwd=store.path.parent)
    assert "keeping 1 run of detector=anneal from an earlier release" in done.stderr
    (kept,) = store.records()
    assert (kept.attempt, kept.code["detector"]) == (released.attempt, released.code["detector"])
    assert kept.measure_values["density"] > 0

    today = replace(kept, repetition=1, attempt="new", started=now(), code=kept.code | {"detector": "today"})
    for old in (released, kept):
        report = ReportContent.of([old, today])
        assert [method.label for method in report.comparison.methods] == ["anneal", "anneal (earlier code)"]
        assert "add `detector=anneal force=true`" in report.warnings[0]

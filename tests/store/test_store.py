import json
import math
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import ecdbench
from ecdbench.cli.merge import main as merge_command
from ecdbench.core.errors import InputError
from ecdbench.core.model.chamber import Miss
from ecdbench.store.plain import plain_notes
from ecdbench.store.record import Figures, Found, FoundGroup, Instance, Measured, Part, Record, Score, Status
from ecdbench.store.store import Store

FORMAT_1 = Path(__file__).with_name("format-1")


def record(params=None, **fields):
    usual = {"key": "k", "experiment": "first", "seed": 0, "repetition": 0, "status": Status.NONE_FOUND}
    usual["components"] = {"source": Part("karate"), "detector": Part("mine", params or {})}
    return Record(problem={"min_size": 10}, **usual | fields)


def on_file(path, content, **fields):
    components = {"source": Part("file", {"path": path}), "detector": Part("mine")}
    return record(components=components, inputs={str(Path("/home", path)): content}, **fields).rekeyed()


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "store")


def test_a_record_is_strict_json_and_reads_back_equal():
    figures = {"size": 1, "spread": 0.0, "extremism": 1.0, "mean_opinion": 1.0, "components": 1}
    miss = Figures(isolation=math.inf, cut=2, internal=0, misses=("it has no internal edge",), **figures)
    written = record(nearest_miss=miss, members=("=1+1", "é\n", "\udc80"), notes={"proven": True})
    json.loads(written.to_json(), parse_constant=pytest.fail)
    assert Record.from_json(written.to_json()) == written


def test_both_levels_read_back_and_members_can_be_left_out():
    figures = {"size": 2, "isolation": 0.5, "spread": 0.0, "extremism": 1.0, "mean_opinion": 1.0}
    figures |= {"components": 1, "cut": 1, "internal": 2}
    members = {"members": ("a", "b"), "probabilities": (0.5, 1.0)}
    group = FoundGroup(**figures, **members, chamber=0, thresholds=(Miss("max_spread", math.inf, 0.1),))
    written = record(chamber=Figures(**figures), **members, groups=(group,), group_score=Score(f1=1.0))
    document = json.loads(written.to_json(), parse_constant=pytest.fail)
    assert Record.from_dict(document) == written
    brief = Record.from_dict(document, members=False)
    assert (brief.probabilities, brief.groups[0].members, brief.groups[0].size) == ((), (), 2)


def test_a_note_too_large_for_a_float_breaks_no_table(store):
    written = record(notes={"subsets": 1, "rounds": 3})
    store.write(written)
    path = store.record_path(written.case)  # as an earlier release wrote it
    path.write_text(path.read_text().replace('"subsets": 1', f'"subsets": {10**400}'))
    row = ecdbench.results(store.path).iloc[0]
    assert (row["note.subsets"], row["note.rounds"]) == ("1.000000e+400", 3)
    assert plain_notes({"digits": -(10**5000)}) == {"digits": "-1.000000e+5000"}


def test_merge_says_when_libraries_or_machines_differ(tmp_path, capsys):
    def merged(name, **origin):
        Store(tmp_path / name).write(record(**origin))
        merge_command([str(tmp_path / name), "--into", str(tmp_path / "all")])
        return capsys.readouterr().out

    here = {"versions": {"igraph": "1.0.0", "numpy": "2.4"}, "machine": {"host": "desk", "cores": "4"}}
    assert "different" not in merged("unknown") + merged("first", **here) + merged("second", **here)
    said = merged(
        "third", versions={"igraph": "0.11.8", "numpy": "2.4"}, machine={"host": "lab", "cores": "4"}
    )
    assert "differently: igraph 1.0.0 (1 run) and 0.11.8 (1 run).\n" in said
    assert "compare: host desk (1 run) and lab (1 run).\n" in said


def test_merge_names_what_differs_between_two_runs_of_a_case(tmp_path, caplog):
    instance = Instance(fingerprint="club", nodes=34, edges=156)
    for name in ("old", "new"):
        Store(tmp_path / name).write(record(instance=instance, code={"source": name, "referee": name}))
    merge_command([str(tmp_path / "old"), "--into", str(tmp_path / "new")])
    assert "has runs of detector=mine that" in caplog.text


def test_a_rerun_replaces_the_record_and_keeps_the_old_result_aside(store):
    old, new = record(), record(key="edited", status=Status.CRASH)
    store.write(old)
    store.write(new)
    assert store.records() == store.records("first") == [new]
    assert [Record.from_json(path.read_text()) for path in store.path.glob("superseded/*")] == [old]


def test_a_run_of_a_component_that_gained_a_parameter_supersedes_its_like_only(store):
    outgrown, other_value, other_repetition = (
        record({"a": 1}),
        record({"a": 2}),
        record({"a": 1}, repetition=1),
    )
    new = record({"a": 1, "b": 0})
    for each in (outgrown, other_value, other_repetition, new):
        store.write(each)
    assert store.records() == [other_value, other_repetition, new]


@pytest.mark.parametrize("name", ["second", "..", "a/b c%2F", "données"])
def test_an_experiment_shares_a_run_of_another(store, name):
    shared, own = record(), record(seed=1)
    store.write(shared)
    store.write(own)
    store.enrol(name, shared.case)
    store.enrol(name, record(seed=2).case)  # asked for, but not yet run
    assert store.experiments() == sorted(["first", name])
    assert store.records(name) == [shared]
    assert store.records() == [shared, own]


def test_members_can_be_left_out(store):
    written = record(members=("a", "b"))
    store.write(written)
    assert store.records(members=False) == [replace(written, members=())]


@pytest.mark.parametrize("damage", ["", '{"format": 1, "ke', "[]", '{"format": 1}', "\0\0"])
def test_a_damaged_record_counts_as_missing(store, damage):
    damaged, sound = record(), record(seed=1)
    store.write(damaged)
    store.write(sound)
    store.record_path(damaged.case).write_text(damage)
    assert store.records() == [sound]


def test_an_added_key_is_ignored_and_a_newer_format_refused(store):
    written = record()
    store.write(written)
    path = store.record_path(written.case)
    path.write_text(json.dumps(written.to_dict() | {"energy": 3}))
    assert store.records() == [written]
    path.write_text(json.dumps({"format": 3}))
    with pytest.raises(InputError, match=r"format 3.*upgrade ecdbench"):
        store.records()
    with pytest.raises(InputError, match="format 3"):
        store.write(written)  # Nor is it overwritten.
    (store.path / "store.json").write_text('{"format": 2}')
    with pytest.raises(InputError, match=r"format 2.*upgrade ecdbench"):
        store.experiments()


def test_what_is_not_there_is_named(store):
    with pytest.raises(InputError, match="there is no store at"):
        store.records()
    store.write(record())
    with pytest.raises(InputError, match="did you mean 'first'"):
        store.records("frist")


def test_a_store_of_format_1_opens_for_ever(tmp_path):
    """Never regenerate this fixture: it is what users have on their disks."""
    store = Store(shutil.copytree(FORMAT_1, tmp_path / "store"))
    assert store.experiments() == ["first", "second try"]
    by_status = {each.status: each for each in store.records()}
    assert set(by_status) == {Status.FOUND, Status.NONE_FOUND, Status.SKIPPED}
    found = by_status[Status.FOUND]
    assert store.records("second try") == [found]
    assert (found.settings["scorer"], found.settings["problem.min_size"]) == ("jho", 10)
    assert found.chamber.size == len(found.members)
    assert found.chamber.isolation == found.chamber.cut / found.chamber.internal
    assert by_status[Status.NONE_FOUND].nearest_miss.misses
    assert by_status[Status.SKIPPED].instance is None
    # Resuming finds a record by its case, so that must never change either.
    assert all(store.record_path(each.case).exists() for each in by_status.values())


def test_every_chamber_is_kept_with_its_members_and_measures(store):
    figures = {"isolation": 0.5, "spread": 0.0, "extremism": 1.0, "mean_opinion": 1.0, "components": 1}
    figures |= {"cut": 1, "internal": 2, "entering": 3, "observed": 1, "beyond_chance": False}
    written = record(
        top="all",
        chamber=Figures(size=2, evidence=4.5, **figures),
        members=("a", "b"),
        further=(Found(size=1, evidence=-math.inf, members=("c",), **figures),),
        score=Score(f1=0.5, missed=1),
        measures={"density": Measured(of="chamber", code="c", values=(0.25, None))},
    )
    store.write(written)
    assert store.records() == [written]
    document = json.loads(written.to_json(), parse_constant=pytest.fail)
    assert [(each["members"], each["evidence"]) for each in document["chambers"]] == [
        (["a", "b"], 4.5),
        (["c"], "-inf"),
    ]
    (light,) = store.records(members=False)
    assert [(each.size, each.members) for each in light.chambers] == [(2, ()), (1, ())]
    assert light.measure_values == {"density": 0.25}


def test_only_a_run_that_format_1_would_mistake_has_format_2(store):
    usual = record(labels={"detector": "fine"}, score=Score(false_alarms=0))
    newer = [record(top=2), record(null_model="rewired"), record({"b": 1}, added=("detector.b",))]
    for each in (usual, *newer):
        store.write(each)
    assert store.records() == [usual, *newer]
    assert [each.to_dict()["format"] for each in store.records()] == [1, 2, 2, 2]
    assert usual.case == record().case


def test_runs_on_one_content_count_once_whatever_the_path(store):
    here, there, other = on_file("a.csv", "1f"), on_file("/data/b.csv", "1f"), on_file("c.csv", "2e")
    for each in (here, there, other):
        store.write(each)
    assert store.records() == [there, other]
    assert here.content_settings == there.content_settings != other.content_settings


def test_adopting_loses_nothing_and_can_be_repeated(store):
    ours = on_file("a.csv", "1f")
    store.write(ours)
    other_content = on_file("a.csv", "2e")
    rerun, failure = on_file("/data/b.csv", "1f"), on_file("c.csv", "1f", status=Status.CRASH)
    incoming = (other_content, rerun, failure)
    assert [store.adopt(each, ["theirs"]) for each in incoming] == ["added", "replaced", "kept"]
    files = {path: path.read_bytes() for path in store.path.rglob("*") if path.is_file()}
    assert [Store(store.path).adopt(each, ["theirs"]) for each in incoming] == ["kept"] * 3
    assert files == {path: path.read_bytes() for path in store.path.rglob("*") if path.is_file()}

    assert [each.attempt for each in store.records("theirs")] == [other_content.attempt, rerun.attempt]
    (current,) = store.records("first")
    assert (current.attempt, current.case, current.key) == (rerun.attempt, ours.case, ours.key)
    assert store.attempt(ours.case, ours.attempt) == ours
    assert store.attempt(failure.case, failure.attempt) == failure

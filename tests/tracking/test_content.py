"""What MLflow holds for a record."""

import json
import math
from dataclasses import replace
from pathlib import Path

import pytest
import yaml

from ecdbench.store.experiments import ask
from ecdbench.store.record import Found, Match, Measured, Score, Status
from ecdbench.tracking.sync import attach_report, sync
from ecdbench.tracking.table import VIEW_TAG
from tests.support.tracking import assert_mirrors, client_of, record, runs, write


def artifact(client, run, name, folder):
    return Path(client.download_artifacts(run.info.run_id, name, str(folder))).read_text(encoding="utf-8")


def test_a_repetition_has_flat_params_its_dataset_and_its_files(store, tmp_path):
    logged = record(match=Match(1, 0.5, 0.75), notes={"steps": 7, "mode": "quick"}, peak_memory=2**21)
    write(store, logged)
    assert sync(store) == 1
    client = client_of(store)
    (run,) = runs(client, "repetition")
    assert run.info.run_name == "seeded+jho+sse on karate #0"
    assert (run.info.status, run.info.end_time - run.info.start_time) == ("FINISHED", 250)
    expected = {"scorer": "jho", "scorer.closed": "true", "problem.max_spread": "0.075", "seed": "0"}
    assert run.data.params.items() >= (expected | {"problem.max_size": "null", "repetition": "0"}).items()
    expected = {"valid": 1, "isolation": 0.5, "size": 3, "f1": 0.75, "note.steps": 7, "peak_memory_mib": 2}
    assert run.data.metrics.items() >= expected.items()
    assert run.data.tags["note.mode"] == "quick"
    (used,) = run.inputs.dataset_inputs
    assert (used.dataset.name, used.dataset.digest) == ("karate", logged.instance.fingerprint[:12])
    assert json.loads(used.dataset.profile)["nodes"] == 34
    assert artifact(client, run, "members.csv", tmp_path).split() == [
        "id,chamber",
        "ann,1",
        "'=1+1,1",
        "ünal,1",
    ]
    config = yaml.safe_load(artifact(client, run, "config.yaml", tmp_path))
    assert config["scorer"] == {"name": "jho", "params": {"closed": True}}
    assert (config["format"], config["problem"]) == (1, logged.problem)


def test_a_combination_aggregates_only_what_was_measured(store):
    timed_out = record("jho", 3, None, status=Status.TIMEOUT, seconds=600, reason="over 600 s")
    write(store, record("jho", 0, 0.2), record("jho", 1, 0.6), record("jho", 2, None), timed_out)
    sync(store)
    client = client_of(store)
    assert_mirrors(client, store)
    (parent,) = runs(client, "combination")
    expected = {"runs": 4, "valid": 0.5, "failed": 1, "skipped": 0, "seconds": 0.25}
    expected |= {"isolation": 0.4, "isolation_min": 0.2, "isolation_std": math.sqrt(0.08)}
    assert {name: parent.data.metrics[name] for name in expected} == pytest.approx(expected)
    assert parent.info.status == "FAILED"
    assert parent.data.tags["ecdbench.status"] == "2 found, 1 none_found, 1 timeout"
    assert len(parent.inputs.dataset_inputs) == 4
    (failed,) = runs(client, query="tags.ecdbench.status = 'timeout'")
    assert (failed.info.status, failed.data.tags["ecdbench.reason"]) == ("FAILED", "over 600 s")


def test_runs_without_an_answer_keep_their_reason(store, tmp_path):
    raised = record("jho", 0, None, status=Status.EXCEPTION, details="Traceback ...")
    write(store, raised, record("degree", 0, None, status=Status.SKIPPED, instance=None, seconds=None))
    sync(store)
    client = client_of(store)
    assert_mirrors(client, store)
    by_scorer = {run.data.params["scorer"]: run for run in runs(client, "repetition")}
    assert artifact(client, by_scorer["jho"], "traceback.txt", tmp_path) == "Traceback ..."
    assert (by_scorer["degree"].info.status, by_scorer["degree"].data.metrics) == ("KILLED", {"valid": 0})


def test_params_can_be_filtered(store):
    write(store, record(), record(params={"closed": False}), record("degree", params={}))
    sync(store)
    query = "params.scorer = 'jho' AND params.`scorer.closed` = 'false' AND metrics.isolation < 1"
    (found,) = runs(client_of(store), "combination", query=query)
    assert found.data.params["scorer.closed"] == "false"


def test_runs_have_the_names_of_the_report_as_the_experiment_grows(store):
    first = record()
    write(store, first)
    sync(store)
    write(store, record(seed=1), record("degree", labels={"source": "club"}))
    assert sync(store) == 2
    jho, degree = "jho on club", "degree on club"
    expected = {f"{jho} seed=0", f"{jho} seed=1", degree}
    assert {run.info.run_name for run in runs(client_of(store))} == expected | {f"{n} #0" for n in expected}


def test_a_trial_is_tagged_until_a_sweep_asks_for_it(store):
    write(store, record())
    for trial, expected in ((True, ["degree on karate (trial)"]), (False, [])):
        ask(store, [record("degree")], rank_by=None, trial=trial)
        if trial:
            write(store, record("degree"))
        sync(store)
        tagged = runs(client_of(store), query="tags.ecdbench.trial = 'true'")
        assert [run.info.run_name for run in tagged] == expected


def test_a_combination_leaves_out_the_runs_of_earlier_code(store):
    write(store, record("jho", 1, 0.9, code={"scorer": "old"}), record("jho", 0, 0.1, code={"scorer": "new"}))
    sync(store)
    (parent,) = runs(client_of(store), "combination")
    assert [parent.data.metrics[name] for name in ("isolation", "runs", "outdated")] == [0.1, 1, 1]


def test_the_whole_answer_its_scores_and_its_measures_are_shown(store, tmp_path):
    plain = record()
    known, none = (replace(plain.instance, true_chambers=count) for count in (2, 0))
    further = (Found(**vars(plain.chamber), members=("bo",)),)
    density = {"density": Measured(of="chamber", code="c", values=(0.25, 1))}
    write(
        store,
        record(
            top=2,
            instance=known,
            further=further,
            score=Score(f1=0.8, precision=1, recall=0.5),
            measures=density,
        ),
        record("jho", 1, None, top=2, instance=known, status=Status.TIMEOUT),
        record(top=2, null_model="rewired", instance=none, score=Score(false_alarms=3)),
        record("jho", 1, None, top=2, null_model="rewired", instance=none, score=Score(false_alarms=0)),
    )
    sync(store)
    client = client_of(store)
    parents = {run.data.params["null_model"]: run.data.metrics for run in runs(client, "combination")}
    assert parents["none"].items() >= {"answer_f1": 0.4, "chambers": 2, "measure.density": 0.25}.items()
    assert parents["rewired"].items() >= {"false_alarm_rate": 0.5, "false_alarms": 1.5}.items()
    (run,) = runs(client, "repetition", query="metrics.answer_f1 = 0.8 AND params.top = '2'")
    assert artifact(client, run, "members.csv", tmp_path).split()[-2:] == ["ünal,1", "bo,2"]
    columns = json.loads(client.get_experiment_by_name("trial").tags[VIEW_TAG])["selectedColumns"]
    assert {f"metrics.`{name}`" for name in ("answer_f1", "false_alarm_rate", "measure.density")} < set(
        columns
    )


def test_awkward_text_and_numbers_block_nothing(store):
    name = "it's \"100%\" `x` ' AND tags.a = 'ü/../"
    notes = {"hits@10": 1, "hits#10": 2, "../up": 3, "far": math.inf, "n" * 300: 4, "nul": "a\0b"}
    odd = record(experiment=name, params={"text": name, "long": "x" * 7000, "bytes": "\udcff"}, notes=notes)
    write(store, replace(odd, reason="r" * 9000, members=("\udcff",)), record(experiment=name, seed=1))
    assert sync(store, name) == 2
    client = client_of(store)
    assert_mirrors(client, store, name)
    (run,) = runs(client, "repetition", name, "params.seed = '0'")
    assert run.data.params["scorer.text"] == name
    assert run.data.params["scorer.long"].endswith("x…")
    assert sorted(value for key, value in run.data.metrics.items() if key.startswith("note.")) == [1, 2, 3, 4]


def test_a_report_is_attached_once_and_replaced(store, tmp_path):
    write(store, record(), record("degree", experiment="other"))
    page, figures = tmp_path / "report.html", tmp_path / "figures"
    figures.mkdir()
    (figures / "ranks.png").write_text("ranks")
    for text in ("first", "second"):
        page.write_text(text)
        attach_report(store, None, [page, figures])
    write(store, record(repetition=1))
    sync(store)
    client = client_of(store)
    for experiment in ("trial", "other"):
        assert_mirrors(client, store, experiment)
        (run,) = runs(client, "report", experiment)
        assert run.info.status == "FINISHED"
        shown = json.loads(client.get_experiment_by_name(experiment).tags[VIEW_TAG])["searchFilter"]
        assert [each.data.tags["ecdbench.role"] for each in runs(client, None, experiment, shown)] == [
            "combination"
        ]
        assert artifact(client, run, "report.html", tmp_path / "results") == "second"
        assert artifact(client, run, "figures/ranks.png", tmp_path / "results") == "ranks"

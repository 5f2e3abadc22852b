from dataclasses import replace

import pytest

from ecdbench.cli import remove
from ecdbench.core.errors import InputError
from ecdbench.store.experiments import ask
from ecdbench.store.store import Store
from ecdbench.tracking.sync import sync
from tests.support.command import ecdbench
from tests.support.tracking import assert_mirrors, client_of, record, runs, write


@pytest.fixture
def store(tmp_path):
    """The experiment "trial" ran three methods. Another shares one, and one was a tuning's."""
    store = Store(tmp_path)
    write(store, record("jho"), record("degree"))
    store.enrol("other", record("jho").case)
    ask(store, [record("random")], rank_by=None, trial=True)
    write(store, record("random"))
    return store


def scorers(store, experiment=None):
    return sorted(each.settings["scorer"] for each in store.records(experiment))


def test_nothing_is_lost_and_mlflow_follows(store):
    sync(store)
    (degree,) = (each for each in store.records() if each.settings["scorer"] == "degree")
    done = ecdbench("remove", ".", "--experiment", "trial", "scorer=degree", cwd=store.path)
    assert "Removed 1 of the 3 runs" in done.stdout
    assert scorers(store) == ["jho", "random"]
    assert store.attempt(degree.case, degree.attempt).members == degree.members
    assert_mirrors(client_of(store), store)

    assert remove.main([str(store.path), "--experiment", "trial", "--all"]) == 0
    assert runs(client_of(store)) == []
    (shared,) = store.records("other")
    store.write(replace(shared, labels={"source": "club"}))
    assert store.experiments() == ["other"]
    assert_mirrors(client_of(store), store, "other")


def test_only_what_was_asked_for_goes(store):
    start = [str(store.path), "--experiment", "trial"]
    for words in ([], ["--all", "scorer=jho"], ["scorer=jh0"], ["--trials", "scorer=jho"]):
        with pytest.raises(InputError):
            remove.main([*start, *words])
    remove.main([*start, "--all", "--dry-run"])
    assert scorers(store, "trial") == ["degree", "jho", "random"]
    remove.main([*start, "--trials"])
    assert scorers(store, "trial") == ["degree", "jho"]
    assert not (store.path / "mlflow.db").exists()

"""What an experiment asked of the runs that it shares with others."""

import ecdbench
from ecdbench.report.comparison.report import ReportContent
from ecdbench.store.experiments import ask, latest_experiment, trials_in
from ecdbench.store.merging import merge
from ecdbench.store.store import Store
from ecdbench.store.tunings import note_tuned, tuned_in
from tests.support.records import measured, run, stored, table


def test_an_experiment_shows_its_own_measures_and_keeps_its_ranking(tmp_path):
    sweep = {"source": "karate", "detector": ["jecho", "seda"], "store": tmp_path, "tracking": False}
    sweep["in_process"] = True
    ecdbench.run(sweep | {"name": "measured", "measures": ("density",), "rank_by": "density"})
    plain = ecdbench.run(sweep | {"name": "plain"})
    store = Store(tmp_path)
    assert "measure.density" not in {
        *plain,
        *ecdbench.results(tmp_path, "plain"),
        *ecdbench.compare(plain).table(),
    }
    reports = [ReportContent.of_store(store, name) for name in ("measured", "plain", None)]
    assert [len(report.measures) for report in reports] == [1, 0, 1]
    assert [report.ranked_by[0].name for report in reports] == ["measure.density", "isolation", "isolation"]


def test_an_experiment_of_an_earlier_release_keeps_its_measures(tmp_path):
    store = stored(tmp_path, [run(0.1, measures={"density": measured("chamber", 0.5)})])
    ask(store, [run(0.2, seed=1)], rank_by=None, trial=False)
    assert len(ReportContent.of_store(store, "default").measures) == 1


def test_the_latest_experiment_is_the_one_that_ran_last(tmp_path):
    store = stored(tmp_path, [run(0.1, experiment="b"), run(0.1, seed=1, experiment="a")])
    assert latest_experiment(store) == "a"
    ask(store, [run(0.1, experiment="b")], rank_by=None, trial=False)
    assert latest_experiment(store) == "b"


def test_a_merge_keeps_trials_apart_unless_one_store_asked_for_them(tmp_path):
    first, second = table(a=[0.1], b=[0.2])
    tuning = Store(tmp_path / "tuning")
    tuning.create()
    ask(tuning, [first, second], rank_by=None, trial=True)
    note_tuned(stored(tuning.path, [first, second]), [first], ["detector=a"])
    for order in (1, -1):
        into = Store(tmp_path / f"into{order}")
        merge([tuning, stored(tmp_path / "plain", [second])][::order], into)
        assert trials_in(into, ["default"]) == {first.case}
        assert tuned_in(into) == tuned_in(tuning) != set()

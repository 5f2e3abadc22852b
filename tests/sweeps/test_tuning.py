"""Tuning with Optuna, with a recorded quantity as its objective."""

import logging
import math
import shlex
from collections import defaultdict
from dataclasses import replace
from statistics import fmean

import optuna
import pytest

import ecdbench
from ecdbench.cli import run
from ecdbench.core.errors import InputError
from ecdbench.store.record import Figures, Instance, Match, Part, Record, Status
from ecdbench.sweeps.planning.axes import axis_of
from ecdbench.sweeps.planning.composer import Composer
from ecdbench.sweeps.planning.settings import override_lines
from ecdbench.sweeps.sweep import run_settings
from ecdbench.sweeps.tuning.objective import Objective
from ecdbench.sweeps.tuning.samplers import sampler_of
from ecdbench.sweeps.tuning.space import search_space_line, suggested
from tests.support.sweeps import Bench

TUNE = {"hydra/sweeper": "optuna", "tracking": False, "in_process": True, "source": "karate"}


def test_a_grid_over_a_noted_figure_passes_over_a_refused_setting(tmp_path):
    bench = Bench(tmp_path)
    done = bench.run(
        *("-m", "hydra/sweeper=optuna", "hydra/sweeper/sampler=grid"),
        *("detector=probe", "detector.size=range(16,18)", "detector.rate=range(0.1,0.4,0.1)"),
        *("objective=note.loss:min", "in_process=true"),
    )
    assert sorted(record.settings["detector.rate"] for record in bench.store.records()) == [0.1, 0.2, 0.3]
    assert "17 is unlucky" in done.stderr
    assert done.stdout.splitlines()[2].split() == ["0", "detector.size=16", "detector.rate=0.3"]


def test_tuning_on_some_seeds_and_reporting_on_others(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "conf/experiment").mkdir(parents=True)
    (tmp_path / "conf/experiment/tune.yaml").write_text(
        "# @package _global_\n"
        "defaults: [override /hydra/sweeper: optuna]\n"
        "name: tune\n"
        "hydra: {sweeper: {n_trials: 3, params: {detector.seed_ratio: 'interval(0.1,0.9)', seed: '0,1'}}}"
    )
    shared = {"experiment": "tune", "source": "karate", "tracking": False, "in_process": True}
    outcome = run_settings(shared | {"objective": "seconds"}, config_dir="conf")
    seconds = defaultdict(list)
    for record in outcome.records:
        seconds[f"detector.seed_ratio={record.settings['detector.seed_ratio']}",].append(record.seconds)
    assert [len(runs) for runs in seconds.values()] == [2, 2, 2]  # Every trial has both seeds.
    ranked = sorted((fmean(runs), lines) for lines, runs in seconds.items())
    assert [(trial.value, trial.lines) for trial in outcome.tuned.trials] == ranked

    # Again, as a command: the same trials come from the store.
    assert run.main(["-m", "--config-dir", "conf", *override_lines(shared), "objective=seconds"]) == 0
    assert len(outcome.store.records()) == 6
    printed = capsys.readouterr().out
    assert "No seed changes the instance of karate" in printed

    [command] = [line for line in printed.splitlines() if "ecdbench run" in line]
    assert "rank_by=seconds" in command
    assert run.main(shlex.split(command)[2:]) == 0
    [record] = outcome.store.records("tune_held_out")
    assert record.seed == 2
    assert ranked[0][1] == (f"detector.seed_ratio={record.settings['detector.seed_ratio']}",)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"problem.max_spread": "interval(0,1)"}, "problem.max_spread cannot be tuned"),
        ({"detector.seed_ratio": "interval(0.1,2)"}, "seed_ratio must be"),
        ({"detector.seed_ratio": [0.1, 2, 0.3]}, "seed_ratio must be"),
        ({"objective": "f2"}, "unknown objective 'f2'"),
        ({"objective": "size"}, "objective=size:min or objective=size:max"),
        ({"objective": ("f1", "seconds")}, "one objective"),
        ({"isolation": "conductance"}, "capped needs isolation=ratio"),
        ({"objective": "measure.rwc:max"}, r"needs measures=\[rwc\]"),
        ({"hydra.sweeper.storage": "sqlite:///study.db"}, "to resume, repeat the command"),
        (
            {"+vars.x": "interval(0.1,1)", "problem.max_spread": "${vars.x}"},
            "trials differ in their instances",
        ),
    ],
)
def test_a_mistake_is_refused_before_any_run(tmp_path, settings, message):
    with pytest.raises(InputError, match=message):
        run_settings(TUNE | {"store": tmp_path, "scorer": "glob([jho,degree])"} | settings)
    assert not list(tmp_path.glob("records/*/*"))


def test_giving_up_never_pays():
    instance = Instance(fingerprint="", nodes=9, edges=9, positive_singleton_baseline=2, true_chambers=1)
    blank = Record(
        key="", experiment="", seed=0, repetition=0, components={"isolation": Part("ratio")}, problem={},
        status=Status.TIMEOUT, instance=instance, seconds=0.1,
    )  # fmt: skip
    chamber = Figures(
        size=5, cut=1, internal=5, components=1, isolation=0.2, spread=0, mean_opinion=1, extremism=1
    )
    found = replace(blank, status=Status.FOUND, chamber=chamber, match=Match(1, 0.5, 0.6), seconds=3)
    unavailable = replace(blank, status=Status.SKIPPED, instance=None)
    without_truth = replace(found, match=None, instance=replace(instance, true_chambers=None))

    def value(text, *records):
        return Objective.of(text, blank).value(records)

    assert value("capped", found, blank, unavailable) == fmean([0.2, 2])
    assert value("f1", found, blank, unavailable, without_truth) == fmean([0.6, 0])
    assert value("seconds", found, unavailable) == 3
    assert value("seconds", found, blank) == value("isolation", found, blank) == math.inf
    assert value("size:max", found, blank) == -math.inf
    with pytest.raises(InputError, match="none of these instances can give f1"):
        value("f1", without_truth)


def test_optuna_draws_from_the_values_that_a_sweep_would_run():
    composer = Composer()
    for line in ("detector.a=range(0.1,0.4,0.1)", "detector.a=range(9,1,-3)", "detector.a='x,y',null,true"):
        axis = axis_of(composer, line, typed=True)
        study = optuna.create_study(sampler=optuna.samplers.RandomSampler(seed=0))
        assert {suggested(study.ask(), axis) for _ in range(40)} == {one.input_line for one in axis.points}
    stepped = search_space_line("detector.a", {"type": "float", "low": 0.1, "high": 0.3, "step": 0.1})
    assert [one.value() for one in axis_of(composer, stepped, typed=False).points] == [0.1, 0.2, 0.3]


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize(
    ("name", "line"),
    {
        "tpe": "consider_prior=true",
        "motpe": "n_ehvi_candidates=5",
        "random": "seed=3",
        "nsgaii": "population_size=4",
        "cmaes": "sigma0=0.5",
    }.items(),
)
def test_the_samplers_of_hydras_plugin_take_their_keys(name, line):
    lines = ["hydra/sweeper=optuna", f"hydra/sweeper/sampler={name}", f"hydra.sweeper.sampler.{line}"]
    sampler = sampler_of(Composer().master_config(lines).hydra.sweeper.sampler, seed=0)
    assert type(sampler).__name__.lower() == f"{name.removeprefix('mo')}sampler"


def broken(task, rng, *, size: int = 5):
    raise RuntimeError("no")


def sizes(config, trial):
    trial.suggest_int("detector.size", 14, 17)


def test_trials_stay_out_of_a_ranking_and_their_best_is_marked(tmp_path, caplog):
    caplog.set_level(logging.INFO, "ecdbench")
    plain = {
        "source": "planted",
        "source.nodes": 200,
        "tracking": False,
        "in_process": True,
        "store": tmp_path,
    }
    ecdbench.run(plain | {"detector": ["jecho", "seda"]})
    before = ecdbench.compare(tmp_path).table()
    grid = {"hydra/sweeper": "optuna", "hydra/sweeper/sampler": "grid", "objective": "note.loss:min"}

    def mine(task, rng, *, rate: float = 0.5):
        task.note("loss", abs(rate - 0.2))
        yield range(20)

    trials = ecdbench.run(plain | grid | {"detector": [mine, "jecho"], "detector.rate": [0.1, 0.2]})
    assert dict(zip(trials.method, trials.trial, strict=True)) == {
        "jecho": False,  # The experiment had asked for it before.
        "mine rate=0.1": True,
        "mine rate=0.2": True,
    }
    for runs in (tmp_path, ecdbench.results(tmp_path)):
        assert ecdbench.compare(runs).table().equals(before)
    assert "leaves out 2 runs of a tuning's trials" in repr(ecdbench.compare(tmp_path))
    assert ecdbench.compare(trials[trials.trial]).table().mean_rank.isna().all()

    best = plain | {"detector": [mine, "jecho"], "detector.rate": 0.2}
    on_the_same = ecdbench.compare(ecdbench.run(best))
    assert "mine (tuned)" in repr(on_the_same)
    assert list(on_the_same.table().tuned_on_these_runs) == ["false", "true"]

    [call] = [line for line in caplog.text.splitlines() if "ecdbench.run(" in line]
    held_out = eval(call, {"ecdbench": ecdbench, "mine": mine})
    assert held_out[["detector", "detector.rate", "seed"]].values.tolist() == [["mine", 0.2, 1]]
    assert "(tuned)" not in repr(ecdbench.compare(held_out))


def test_no_trial_is_best_when_all_failed(tmp_path, caplog):
    caplog.set_level(logging.INFO, "ecdbench")
    space = {
        "hydra.sweeper.custom_search_space": "tests.sweeps.test_tuning.sizes",
        "hydra.sweeper.n_trials": 2,
    }
    runs = ecdbench.run(TUNE | space | {"store": tmp_path, "detector": broken})
    assert runs["detector.size"].between(14, 17).all()
    assert "no best setting" in caplog.text
    assert "ecdbench.run(" not in caplog.text

"""Hydra's Optuna sweeper, with a recorded figure as its objective."""

import math
import shlex
from collections import defaultdict
from dataclasses import replace
from statistics import fmean

import optuna
import pytest
from hydra_plugins.hydra_optuna_sweeper._impl import create_params_from_overrides

from ecdbench.cli import run
from ecdbench.core.errors import InputError
from ecdbench.store.record import Figures, Instance, Match, Part, Record, Status
from ecdbench.sweeps.planning.axes import axis_of
from ecdbench.sweeps.planning.composer import Composer
from ecdbench.sweeps.planning.settings import override_lines
from ecdbench.sweeps.sweep import run_settings
from ecdbench.sweeps.tuning.objective import Objective
from ecdbench.sweeps.tuning.space import for_sweeper, from_sweeper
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
        [space] = create_params_from_overrides([for_sweeper(axis, grid=False)])[0].values()
        sampler, study = optuna.samplers.RandomSampler(seed=0), optuna.create_study()
        drawn = {sampler.sample_independent(study, None, "a", space) for _ in range(40)}
        assert len(drawn) == 3
        assert {from_sweeper(f"detector.a={value}", [axis]) for value in drawn} == {
            point.input_line for point in axis.points
        }

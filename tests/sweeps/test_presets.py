"""Every preset runs, at a tiny size, and so does every pairing of the seeded methods' parts."""

from importlib.resources import files

import pytest
import yaml

from ecdbench.cli import run
from ecdbench.core.registry.plugins import installed
from ecdbench.store.record import Status
from ecdbench.store.store import Store
from ecdbench_plugins import detectors, sources
from tests.support.command import ecdbench

# The overrides that make each preset tiny, and how many runs are then left.
TINY = {
    "table1": ("source=sbm5k,twitter source.nodes=300 opinions=extreme", 2 * 5),
    "seed_ablation": ("source=sbm10k source.nodes=400 scorer=entropy", 5),
    "expansion_ablation": ("source=karate scorer=jho", 3 * 2),
    "modularity": ("source.nodes=400 source.mean_degree=8 detector=jecho", 5),
    "sensitivity": ("source=karate detector=jecho isolation=conductance", 2 * 4),
    "labelled": ("source=karate problem.min_extremism=0.1 detector=jecho", 5),
    "toy": ("detector=jecho", 2),
    "planted": ("source.nodes=300 source.size=15 detector=seda", 9),
    "quickstart": ("source.nodes=300 source.gap=0.75 source.isolation=0.1", 4),
    "quicktruth": ("source.nodes=300 source.mixing=0.2 detector=infomap", 2),
    "truth": (
        "source=lfr,countries source.nodes=400 source.mixing=0.2 source.chambers=2 detector=census",
        2 * 3,
    ),
    "hard": ("instance=camps_centre,smooth_slope,null_few source.nodes=300 detector=infomap", 3),
    "rich": ("instance=counts_directed,parties_five,survey_plane source.nodes=500 detector=leiden", 3),
    "timelines": (
        "source.nodes=500 source.periods=5 source.events=1 source.mean_degree=10 source.mixing=0.3 "
        "source.lasting=0 detector=leiden",
        2,
    ),
    "real": ("source=karate,gun detector=pads", 2),
}
EVERY_CHAMBER = ("quicktruth", "truth", "real", "hard", "rich", "timelines")


def axes_of(preset):
    config = yaml.safe_load(files("ecdbench.conf").joinpath(f"experiment/{preset}.yaml").read_text())
    axes = config["hydra"]["sweeper"]["params"]
    return {key: set(map(str.strip, str(values).split(","))) for key, values in axes.items()}


@pytest.mark.parametrize("preset", ["truth", "real", "hard", "rich"])
def test_no_detector_that_scales_is_left_out(preset):
    axes = axes_of(preset)
    assert axes["detector"] == set(detectors.COMPONENTS) - {"exact", "seeded", "command"}
    assert axes.get("source", set()) <= set(sources.COMPONENTS)


def test_every_named_instance_is_in_a_preset_and_its_settings_are_taken():
    configs = {
        path.name.removesuffix(".yaml"): yaml.safe_load(path.read_text())
        for path in files("ecdbench.conf").joinpath("instance").iterdir()
    }
    assert set(configs) == axes_of("hard")["instance"] | axes_of("rich")["instance"]
    for name, config in configs.items():
        assert config["source"].pop("_label_") == name
        installed().entry("source", config["defaults"][0]["override /source"]).build(config["source"])
        installed().entry("opinions", "auto").build(config.get("opinions", {}))


def test_no_preset_is_untested():
    presets = {
        path.name.removesuffix(".yaml") for path in files("ecdbench.conf").joinpath("experiment").iterdir()
    }
    assert presets == set(TINY)


@pytest.mark.parametrize("preset", TINY)
def test_preset(tmp_path, monkeypatch, preset):
    overrides, count = TINY[preset]
    monkeypatch.chdir(tmp_path)
    for variable in ("ECDBENCH_DATA", "XDG_CACHE_HOME"):  # No dataset is to be had.
        monkeypatch.setenv(variable, str(tmp_path))
    assert (
        run.main([f"experiment={preset}", *overrides.split(), "runs=1", "tracking=false", "in_process=true"])
        == 0
    )
    records = Store().records(preset)
    assert len(records) == count
    for record in records:
        missing = record.settings["source"] in ("twitter", "countries", "gun")
        assert record.status is Status.SKIPPED if missing else record.status.finished
        assert record.problem["connected"] == (preset in ("planted", "quickstart", *EVERY_CHAMBER))
        assert record.top == ("all" if preset in EVERY_CHAMBER else 1)
        if preset.endswith("truth") and not missing:
            assert record.score.f1 > 0.9 if record.null_model == "none" else record.score.false_alarms == 0
        if preset in ("hard", "rich"):
            assert record.settings["detector.opinion_width"] > 0
            assert (
                record.group_score.f1 > 0.6 if record.instance.true_groups else record.group_score.f1 is None
            )
        if preset == "timelines" and record.settings["source.like_minded"]:
            assert record.timeline_score.f1 > 0.9 and record.event_score.f1 == 1
        elif preset == "timelines":
            assert (record.timeline_score.false_alarms, record.event_score) == (0, None)
        if preset == "real" and not missing:
            assert record.measure_values["assortativity"] > 0.5


def test_every_scorer_and_expander_under_every_metric(tmp_path):
    axes = ("scorer=glob(*)", "expander=glob(*)", "homogeneity=variance,mad", "isolation=ratio,conductance")
    done = ecdbench("run", "-m", *axes, "source.nodes=300", "tracking=false", cwd=tmp_path)
    records = Store(tmp_path / "ecdbench-results").records()
    assert len(records) == len(installed().names("scorer")) * len(installed().names("expander")) * 4
    assert all(record.status.finished for record in records)
    assert all(" runs" in line for line in done.stderr.splitlines())  # Nothing but progress.
    assert f"{len(records)} runs: " in done.stdout

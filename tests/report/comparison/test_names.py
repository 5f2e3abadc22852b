"""The names of configs and files, and the user's own names, order and selection."""

import pytest

from ecdbench import InputError
from ecdbench.analysis.names import Naming
from ecdbench.report.comparison.charts.axes import swept_axes
from ecdbench.report.comparison.csv_table import csv_rows
from ecdbench.report.comparison.report import ReportContent
from ecdbench.report.comparison.sections import NOTES
from tests.support.records import run, sweep

METHODS = [{"detector": "anneal"}, {"detector.k": 1}, {"detector.k": 2}, {"detector": "mine"}]
FIELD = [run(0.1, method | {"source": source}) for method in METHODS for source in ("git", "sbm5k", "sbm10k")]


def labels(items):
    return [item.label for item in items]


def of_file(path, content, detector="jecho", **fields):
    settings = {"source": "file", "source.path": path, "detector": detector}
    return run(0.1, settings, inputs={path: content}, network=content, **fields)


def test_a_config_shows_under_its_name_wherever_its_settings_occur():
    fine = {"detector": "leiden", "detector.resolution": 3}
    records = [
        run(0.1, fine | {"source": "git"}),
        run(0.1, fine, labels={"detector": "leiden_fine"}),
        run(0.1, fine | {"detector.resolution": 1}),
        of_file("/data/edges.csv", "aa", labels={"source": "climate"}),
    ]
    comparison = ReportContent.of(records).comparison
    assert labels(comparison.methods) == ["jecho", "leiden", "leiden_fine"]
    assert labels(comparison.instances) == ["climate", "git", "karate"]


def test_two_named_datasets_may_share_a_source():
    records = [
        run(0.1, labels={"source": "real"}),
        run(0.1, labels={"source": "noise"}, null_model="rewired"),
    ]
    assert labels(ReportContent.of(records).comparison.instances) == ["noise rewired", "real"]


def test_a_file_is_known_by_its_content():
    moved = ReportContent.of([of_file("/old/a.csv", "aa", "x"), of_file("/new/b.csv", "aa", "y")])
    assert labels(moved.rankings[0].instances) == ["b.csv"]
    edited = ReportContent.of([of_file("/a.csv", "aa", "x"), of_file("/a.csv", "bb", "y")])
    assert labels(edited.comparison.instances) == ["a.csv", "a.csv (earlier data)"]
    merged = ReportContent.of([of_file("/a.csv", "aa"), of_file("/a.csv", "bb", by_content=True)])
    assert labels(merged.comparison.instances) == ["a.csv", "a.csv (bb)"]


def test_a_runs_name_starts_with_what_varies():
    variants = sweep({"detector.seed_ratio": [0.1, 0.2]}, 1)
    assert [Naming(variants).combination([each]) for each in variants] == [
        "seed_ratio=0.1 jecho on karate",
        "seed_ratio=0.2 jecho on karate",
    ]
    sources = sweep({"source": ["git", "lastfm"]}, 1)
    assert Naming(sources).combination(sources[1:]) == "lastfm: jecho"
    assert csv_rows(ReportContent.of(variants))[0]["method"] == "jecho seed_ratio=0.1"  # as released


@pytest.mark.parametrize(
    ("choices", "expected"),
    [
        ({"methods": ["mine", "anneal"]}, ["mine", "anneal"]),
        ({"methods": "mine,jecho k=2"}, ["mine", "jecho k=2"]),
        ({"methods": ["*", "jecho"]}, ["anneal", "mine", "jecho k=1", "jecho k=2"]),
        ({"without": ["jecho*", "git"]}, ["anneal", "mine"]),
        ({"methods": ["Ours", "k=1"], "names": {"mine": "Ours", "jecho": "JECHO"}}, ["Ours", "JECHO k=1"]),
        ({"methods": ["mine", "k=2"], "names": {"mine": "Ours", "jecho k=2": "Theirs"}}, ["Ours", "Theirs"]),
    ],
)
def test_methods_are_named_ordered_and_selected(choices, expected):
    report = ReportContent.of(FIELD, **choices)
    assert report.grids[0].headers[1:] == expected
    assert [row["method"] for row in csv_rows(report)[: len(expected)]] == expected
    assert sorted(labels(report.rankings[0].mean_ranks)) == sorted(expected)


def test_instances_are_too_and_the_report_says_that_it_is_a_selection():
    report = ReportContent.of(FIELD, instances=["sbm10k", "git"], names={"git": "GitHub", "jecho": "JECHO"})
    assert labels(report.rankings[0].instances) == labels(report.datasets) == ["sbm10k", "GitHub"]
    assert report.extent == "8 runs of 4 methods on 2 instances"
    assert NOTES.blocks(report)[:-1] == ["The choice for this report leaves out 1 instance."]
    (axis,) = swept_axes(report.comparison)
    assert (list(axis.panels), axis.labels) == (["sbm10k", "GitHub"], ["anneal", "JECHO", "mine"])


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"methods": ["aneal"]}, "did you mean 'anneal'"),
        ({"instances": ["git,nope"]}, "unknown instance 'nope'"),
        ({"without": ["*"]}, "no run is left"),
        ({"names": {"min": "x"}}, "did you mean 'mine'"),
        ({"names": {"mine": "anneal"}}, "would be called 'anneal'"),
        ({"names": {"mine": " "}}, "must be text"),
    ],
)
def test_a_choice_that_fits_nothing_is_refused(choices, cause):
    with pytest.raises(InputError, match=cause):
        ReportContent.of(FIELD, **choices)

import random
from dataclasses import replace

import pytest

from ecdbench.analysis.comparison import compare
from ecdbench.analysis.quantities import ISOLATION
from ecdbench.report.comparison.report import ReportContent
from ecdbench.report.comparison.sections import NOTES
from ecdbench.store.record import Status
from tests.support.records import run, sweep

SEEDED = {"detector": "seeded", "scorer": "jho", "expander": "sse"}


def labels(items):
    return [item.label for item in items]


def following_the_source(**swept):
    return [
        run(
            0.5,
            {"source": source, "detector": name, "detector.seed_ratio": ratio, "problem.max_spread": spread}
            | swept,
        )
        for source, ratio, spread in (("lastfm", 0.001, 0.075), ("sbm5k", 0.005, 0.05))
        for name in ("jecho", "jho_appr")
    ]


def test_settings_that_follow_the_source_split_nothing():
    report = ReportContent.of(following_the_source())
    assert labels(report.comparison.methods) == ["jecho", "jho_appr"]
    assert labels(report.comparison.instances) == ["lastfm", "sbm5k"]
    assert [ranking.units for ranking in report.rankings] == [2]
    assert (
        "problem.max_spread (0.05 and 0.075); detector.seed_ratio (0.001 and 0.005)"
        in NOTES.blocks(report)[0]
    )


def test_a_swept_parameter_beside_one_that_follows():
    records = following_the_source(**{"detector.closed": False}) + following_the_source(
        **{"detector.closed": True}
    )
    assert labels(compare(records).methods) == [
        f"{name} closed={closed}" for name in ("jecho", "jho_appr") for closed in ("false", "true")
    ]


def test_a_parameter_swept_on_one_instance_tells_methods_apart():
    extra = run(0.4, {"source": "lastfm", "detector.seed_ratio": 0.005})
    assert labels(compare([*following_the_source(), extra]).methods) == [
        "jecho seed_ratio=0.001",
        "jecho seed_ratio=0.005",
        "jho_appr",
    ]


@pytest.mark.parametrize(
    ("key", "values", "names"),
    [
        ("problem.max_spread", [0.05, 0.1], ["max_spread=0.05", "max_spread=0.1"]),
        ("isolation", ["conductance", "ratio"], ["conductance", "ratio"]),
        ("homogeneity.power", [1, 2], ["power=1", "power=2"]),
    ],
)
def test_problems_and_metrics_are_never_pooled(key, values, names):
    report = ReportContent.of(sweep({key: values, "detector": ["a", "b"]}))
    assert labels(report.comparison.instances) == [f"karate {name}" for name in names]
    assert labels(report.rankings) == names
    assert {len(cell.records) for _, _, cell in report.comparison.cells} == {3}


@pytest.mark.parametrize(
    ("key", "values"), [("isolation", ["ratio", "conductance"]), ("problem.connected", [True, False])]
)
def test_a_metric_or_connectedness_splits_the_ranking_even_where_it_follows_the_source(key, values):
    records = [
        run(0.5, {"source": source, key: value, "detector": name})
        for source, value in zip("xy", values, strict=True)
        for name in "ab"
    ]
    assert [ranking.units for ranking in ReportContent.of(records).rankings] == [1, 1]


@pytest.mark.parametrize(
    ("methods", "expected"),
    [
        ([SEEDED], ["seeded+jho+sse"]),
        ([SEEDED, SEEDED | {"expander": "attrippr"}], ["attrippr", "sse"]),
        ([{}, {"refiner": "anneal"}], ["jecho", "jecho+anneal"]),
        ([{}, SEEDED, SEEDED | {"scorer": "degree"}], ["jecho", "seeded+degree", "seeded+jho"]),
        (
            [{"detector.k": 10}, {"detector.k": None}, {"detector.k": 9}],
            ["k=9 jecho", "k=10 jecho", "k=null jecho"],
        ),
        ([{"detector.k": [1, 2]}, {"detector.k": [3]}], ["k=[1,2] jecho", "k=[3] jecho"]),
        ([{"detector.k": "1"}, {"detector.k": 1}], ["k=1 jecho", "k=1 jecho #2"]),
        (
            [{"detector.k": 1, "refiner.k": 1}, {"detector.k": 2, "refiner.k": 2}],
            ["detector.k=1 refiner.k=1 jecho", "detector.k=2 refiner.k=2 jecho"],
        ),
    ],
)
def test_a_method_is_labelled_by_what_distinguishes_it(methods, expected):
    assert labels(compare(run(0.5, settings) for settings in methods).methods) == expected


def test_files_are_named_by_the_end_of_their_path():
    paths = ["/data/2023/edges.csv", "/data/2024/edges.csv", "/data/other.csv"]
    found = compare(run(0.5, {"source": "file", "source.path": path}) for path in paths)
    assert labels(found.instances) == ["2023/edges.csv", "2024/edges.csv", "other.csv"]


def test_the_order_of_the_records_does_not_matter():
    records = sweep({"source": ["sbm10k", "sbm5k"], "detector": ["b", "a"]})
    shuffled = random.Random(0).sample(records, len(records))
    assert ReportContent.of(records).grids == ReportContent.of(shuffled).grids
    assert labels(compare(shuffled).instances) == ["sbm5k", "sbm10k"]


def test_other_seeds_are_further_repetitions():
    ((_, _, cell),) = compare([run(0.2), run(0.4, seed=1)]).cells
    assert ISOLATION.of(cell) == pytest.approx(0.3)


def test_runs_on_a_network_that_has_changed_are_set_apart():
    old = run(0.1, {"detector": "stale"}, network="before")
    report = ReportContent.of([old, *(run(0.5, {"detector": name}, network="after") for name in "ab")])
    assert labels(report.comparison.instances) == ["karate", "karate (earlier data)"]
    assert labels(report.rankings[0].mean_ranks) == ["a", "b"]
    assert "Run those methods again: stale." in report.warnings[0]


def test_unequal_limits_are_pointed_out_where_a_run_failed():
    def remarks(outcome):
        return NOTES.blocks(
            ReportContent.of([run(0.5, timeout=60), run(outcome, {"detector": "b"}, timeout=1)])
        )[:-1]

    assert "limits were not all equal" in remarks(Status.TIMEOUT)[0]
    assert remarks(0.4) == []


def test_runs_against_a_truth_that_has_changed_are_set_apart():
    records = [run(0.1, {"detector": name}) for name in ("released", "stale", "a", "b")]
    contents = (None, "old truth", "new truth", "new truth")
    records = [
        replace(r, instance=replace(r.instance, contents=c)) for r, c in zip(records, contents, strict=True)
    ]
    assert labels(ReportContent.of(records).rankings[0].mean_ranks) == ["a", "b", "released"]

from dataclasses import replace

import pytest
from rich.cells import cell_len

from ecdbench.analysis.quantities import ISOLATION
from ecdbench.core.text import decimal, printable
from ecdbench.report.comparison.report import ReportContent
from ecdbench.report.comparison.result_tables import details
from ecdbench.report.comparison.terminal import print_leaderboard, print_report
from ecdbench.store.record import Status
from tests.support.records import AWKWARD, run, sweep

METHODS = ["anneal", "echogae", "jecho", "jho_appr", "qpeeling", "seda"]
SOURCES = ["facebook", "lastfm", "git", "twitter", "sbm5k", "sbm10k", "sbm50k", "sbm100k"]


@pytest.fixture
def printed(capsys, monkeypatch):
    def capture(function, argument, columns=80):
        monkeypatch.setenv("COLUMNS", str(columns))
        monkeypatch.delenv("FORCE_COLOR", raising=False)
        function(argument)
        text = capsys.readouterr().out
        assert max(map(cell_len, text.splitlines())) <= columns
        assert "\x1b" not in text
        return text

    return capture


def test_24_instances_by_6_methods_fit_80_columns_in_one_block(printed):
    records = sweep({"source": SOURCES, "opinions": ["fj", "filtering", "extreme"], "detector": METHODS}, 10)
    text = printed(print_report, ReportContent.of(records))
    rows = [line.replace("*", "").split() for line in text.splitlines()]
    assert ["instance", *METHODS] in rows
    for instance in ReportContent.of(records).comparison.instances:
        assert [
            *instance.label.split(),
            *(decimal(ISOLATION.of(cell)) for cell in instance.cells.values()),
        ] in rows
    assert "timed out" in text
    assert "anneal ranks first by isolation over 24 instances" in text


def test_a_sweep_ends_with_its_ranking_and_one_sentence(printed):
    records = [*sweep({"source": SOURCES, "detector": METHODS[:3]}), run(0.1, {"detector": "late"})]
    *before, table, last = printed(print_leaderboard, ReportContent.of(records)).strip().split("\n\n")
    assert "The ranking leaves out late" in "".join(before)
    assert [line.split()[0] for line in table.splitlines()[-3:]] == METHODS[:3]
    assert last.startswith("anneal ranks first by isolation over 8 instances")
    assert last.count(".") == 1
    assert "Holm" not in table


@pytest.mark.parametrize("columns", [40, 80])
def test_long_labels_wrap_and_figures_stay_whole(printed, columns):
    axes = {"source": ["x" * 100, "y"], "detector.a_long_parameter_name": [n / 7 for n in range(9)]}
    report = ReportContent.of(sweep(axes))
    words = printed(print_report, report, columns).replace("*", "").split()
    for row in details(report.comparison, report.quantities).rows:
        assert {entry.text for entry in row[3:6]} - {""} <= set(words)


def test_labels_stay_text(printed, awkward_report):
    text = printed(print_report, awkward_report, 200)
    for label in AWKWARD:
        assert f"\n{printable(label)} " in text


def test_a_single_run(printed):
    found = run(0.25)
    text = printed(print_leaderboard, ReportContent.of([found]))
    assert "0.250" in text
    assert "The chamber has 12 members" in text
    assert "rank" not in text
    miss = replace(found.chamber, misses=("it is too small",))
    assert "but it is too small" in printed(
        print_leaderboard, ReportContent.of([run(None, nearest_miss=miss)])
    )
    assert "no such file" in printed(
        print_leaderboard, ReportContent.of([run(Status.SKIPPED, network=False, reason="no such file")])
    )

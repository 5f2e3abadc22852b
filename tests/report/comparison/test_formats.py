"""What every format must hold."""

import html
import re
from dataclasses import replace

import pytest
from matplotlib.figure import Figure

from ecdbench.report.comparison.charts.selection import charts_of
from ecdbench.report.comparison.csv_table import csv_rows
from ecdbench.report.comparison.latex import latex_text
from ecdbench.report.comparison.markdown import markdown_text
from ecdbench.report.comparison.page import page_text
from ecdbench.report.comparison.report import ReportContent
from ecdbench.report.comparison.sections import DATASETS, NOTES
from ecdbench.report.comparison.terminal import terminal_text
from ecdbench.store.record import Instance
from tests.support.records import answer, measured, run

GENERATED = "The opinions of git and lfr were generated, by fj and the source."
TEXTS = {
    "terminal": terminal_text,
    "markdown": markdown_text,
    "latex": latex_text,
    "html": lambda report: html.unescape(re.sub("<[^>]*>", " ", page_text(report, []))),
}


def on(source, detector, code="now", **network):
    measures = {"density": measured("chamber", 0.375, "higher"), "rwc": measured("network", 0.625)}
    record = run(0.25, {"source": source, "detector": detector}, measures=measures, code={"detector": code})
    record = replace(record, versions={"igraph": "1.2.3"})
    instance = Instance(fingerprint=source, nodes=4321, edges=17530, **network)
    return replace(record, instance=instance, chamber=replace(record.chamber, size=777))


@pytest.fixture(scope="module", params=[2, 11], ids=["few cells", "many cells"])
def report(request):
    records = [on("git", "m0", "before", own_opinions=False)]
    for detector in (f"m{number}" for number in range(request.param)):
        records += [
            on("polbooks", detector, own_opinions=True, synthetic=False),
            on("lfr", detector, own_opinions=True, synthetic=True),
            *[on("git", detector, own_opinions=False)] * (detector != "m0"),
        ]
    return ReportContent.of(records)


@pytest.mark.parametrize("name", TEXTS)
def test_every_text_has_datasets_opinions_size_measures_and_warnings(report, name):
    text = " ".join(re.sub(r"[|&]", " ", TEXTS[name](report)).split())
    assert GENERATED in text
    for row in (
        "git 4,321 8,765 generated (fj)",
        "lfr 4,321 8,765 generated (source)",
        "polbooks 4,321 8,765 own",
    ):
        assert row in text
    assert re.search(r"0\.250\W+(tiny )?(n=)?777", text)
    assert re.search(r"rwc.* git 0\.625", text)
    assert re.search(r"isolation size density.* 0\.250 777 0\.375", text)
    assert "The detector m0 was edited" in text
    assert "The runs used seed 0, with igraph 1.2.3" in text


def test_the_csv_has_them_in_each_row(report):
    rows = {(row["instance"], row["method"]): row for row in csv_rows(report)}
    expected = {
        "seeds": "0",
        "versions": "igraph 1.2.3",
        "nodes": 4321,
        "edges": 8765,
        "size_mean": 777,
        "measure.density": 0.375,
        "measure.rwc": 0.625,
    }
    assert all(row.items() >= expected.items() for row in rows.values())
    generated = {source: rows[source, "m1"]["opinions_generated"] for source in ("git", "lfr", "polbooks")}
    assert generated == {"git": "true", "lfr": "true", "polbooks": "false"}
    assert {key for key, row in rows.items() if row["earlier_code"]} == {("git", "m0 (earlier code)")}


def test_the_figures_have_them():
    records = [
        on(source, name, own_opinions=source == "lfr", synthetic=True)
        for source in ("git", "lfr")
        for name in "ab"
    ]
    charts = {
        chart.name: chart
        for chart in charts_of(ReportContent.of([*records, on("x", "a", own_opinions=True)]))
    }
    assert list(charts) == ["isolation", "measure-density", "isolation-against-time", "network-measures"]
    assert {chart.footnote for chart in charts.values()} == {
        f"{GENERATED} The runs used seed 0, with igraph 1.2.3."
    }
    assert GENERATED[:40].encode() in charts["network-measures"].render("svg")
    figure = Figure()
    charts["isolation"].draw(figure)
    assert {plot.get_xlabel(): plot.lines[0].get_xdata()[0] for plot in figure.axes} == {
        "isolation": 0.25,
        "size": 777,
    }


def test_the_figure_of_a_ranking_by_truth():
    records = [answer(f1, {"detector": name}) for name, f1 in (("a", 0.5), ("b", 0.75))]
    records += [answer(0, {"detector": name}, truth=0, chambers=n) for name, n in (("a", 0), ("b", 2))]
    chart, *_ = charts_of(ReportContent.of(records, names={"b": "Ours"}))
    figure = Figure()
    chart.draw(figure)
    assert [label.get_text() for label in figure.axes[0].get_yticklabels()] == ["Ours", "a"]
    assert [[text.get_text() for text in plot.texts] for plot in figure.axes[:3]] == [
        ["0.75", "0.50"],
        ["0.75", "0.50"],
        ["1/1", "0/1"],
    ]


def test_a_measure_without_a_value_is_never_a_number():
    measures = {
        "odd": measured("network", None, undefined="no edges"),
        "broken": measured("network", None, error="it divided by 0"),
    }
    report = ReportContent.of([run(0.1, measures=measures)])
    assert [entry.text for entry in DATASETS.blocks(report)[1].rows[0]] == ["karate", "failed", "undefined"]
    assert NOTES.blocks(report)[:-1] == [
        "The measure broken failed in 1 run: it divided by 0",
        "The measure odd is undefined in 1 run: no edges",
    ]


@pytest.mark.parametrize("name", TEXTS)
def test_every_text_marks_a_plain_view_and_other_machines(name):
    blind = run(0.1, {"detector": "a"}, withheld=("weights",), machine={"processor": "Slow"})
    report = ReportContent.of([blind, run(0.2, {"detector": "b"}, machine={"processor": "Fast"})])
    text = " ".join(TEXTS[name](report).split())
    assert "a (plain) ranks first" in text
    assert "a ran without weights" in text
    assert "different machines" in text
    assert [(row["method"], row["withheld"]) for row in csv_rows(report)] == [("a", "weights"), ("b", None)]

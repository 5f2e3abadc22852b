import io

import matplotlib
import pytest
from matplotlib.figure import Figure
from PIL import Image

from ecdbench.analysis.comparison import compare
from ecdbench.analysis.labels import method_labels
from ecdbench.analysis.quantities import ISOLATION
from ecdbench.report.comparison.charts.axes import swept_axes
from ecdbench.report.comparison.charts.marks import key_for
from ecdbench.report.comparison.charts.selection import charts_of
from ecdbench.report.comparison.charts.tradeoff import tradeoff_chart
from ecdbench.report.comparison.report import ReportContent
from ecdbench.store.record import Status
from tests.support.records import run, runs, sweep, table

TWO = {"detector": ["jecho", "seda"]}


def thresholds(*pairs):
    return [
        record
        for spread, extremism in pairs
        for record in sweep({"problem.max_spread": [spread], "problem.min_extremism": [extremism]} | TWO)
    ]


CROSS = thresholds((0.05, 0.1), (0.1, 0.1), (0.1, 0.3))
TOGETHER = thresholds((0.2, 0.1), (0.05, 0.4), (0.05, 0.3), (0.1, 0.2))
SWEEPS = {
    "seed ratio": (
        sweep({"scorer": ["jho", "degree"], "detector.seed_ratio": [0.001, 0.01, 0.1]}),
        ["isolation-by-detector-seed-ratio", "time-by-detector-seed-ratio"],
    ),
    "modularity": (
        sweep({"source.modularity": [0.1, 0.5, 0.9], "source.blocks": [2, 4]} | TWO),
        ["isolation-by-source-modularity", "time-by-source-modularity"],
    ),
    "expanders": (
        sweep({"scorer": ["jho", "degree"], "expander": ["sse", "attrippr"]}),
        ["isolation-by-scorer", "time-by-scorer"],
    ),
    "thresholds in turn": (CROSS, ["isolation-by-problem-max-spread", "isolation-by-problem-min-extremism"]),
    "thresholds together": (TOGETHER, ["isolation-by-thresholds"]),
    "known chambers": (runs([0.1], f1=0.9) + runs([0.2], {"detector": "b"}, f1=0.5), ["isolation", "f1"]),
}


@pytest.mark.parametrize("name", SWEEPS)
def test_figures_follow_the_swept_axes(name):
    records, expected = SWEEPS[name]
    charts = charts_of(ReportContent.of(records))
    diagram = ["critical-difference"] if name == "modularity" else []  # It alone has six instances.
    sizes = [name.replace("isolation", "size") for name in expected if name.startswith("isolation-by")]
    assert [chart.name for chart in charts if chart.name.startswith("size")] == sizes
    charts = [chart for chart in charts if chart.name not in sizes]
    assert [chart.name for chart in charts] == [*expected, "isolation-against-time", *diagram]
    assert charts[0].render("svg").count(b"#0072b2") > 1


def test_a_curve_holds_its_cells_and_a_method_without_the_setting_is_a_level():
    records = [run(10 * k, {"detector.k": k}) for k in (1, 2)] + [run(5.0, {"detector": "seda"})]
    (axis,) = swept_axes(compare(records))
    lines = [
        {place: ISOLATION.of(cell) for place, cell in line.items()} for line in axis.panels["karate"].values()
    ]
    assert lines == [{1: 10, 2: 20}, {None: 5}]


def test_a_scorers_own_parameters_do_not_split_its_expanders_series():
    scorers = [{"scorer": "jho", "scorer.closed": False}, {"scorer": "degree"}]
    records = [run(0.1, scorer | {"expander": name}) for scorer in scorers for name in ("sse", "attrippr")]
    (axis,) = swept_axes(compare(records))
    assert axis.labels == ["attrippr", "sse"]


def test_thresholds_run_from_strict_to_relaxed():
    assert swept_axes(compare(TOGETHER))[0].ticks == ["0.05\n0.4", "0.05\n0.3", "0.1\n0.2", "0.2\n0.1"]


def test_a_setting_that_follows_the_source_is_no_axis():
    records = [run(0.1, {"source": f"s{n}", "detector.k": n, "problem.max_spread": n}) for n in (1, 2)]
    assert swept_axes(compare(records)) == []


@pytest.mark.parametrize("shape", [(5, 2), (1, 20), (9, 6)])
def test_no_two_series_look_alike(shape):
    series = [{"scorer": f"s{a}", "detector.k": b} for a in range(shape[0]) for b in range(shape[1])]
    assert len(set(key_for(series, method_labels(series)).marks)) == len(series)


def test_many_instances_are_summed_up_relative_to_their_best():
    report = ReportContent.of(table(a=[1.0, 10.0] * 4, b=[2.0, 80.0, None, None] * 2))
    figure = Figure()
    tradeoff_chart(report).draw(figure)
    (plot,) = figure.axes
    assert [line.get_ydata()[0] for line in plot.lines] == pytest.approx([1, 4])
    assert [note.get_text() for note in plot.texts] == ["n=12", "n=12, 50% valid"]


def test_nothing_is_drawn_of_nothing():
    assert charts_of(ReportContent.of(table(a=[None, Status.CRASH], b=[None, None]))) == []


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("values", [[0, 1], [-1, 0, 1e6], range(1, 30)])
def test_zeros_gaps_and_empty_panels_are_drawn(values):
    outcomes = {"zeros": 0.0, "nothing": None}
    records = [
        run(found, {"source": source, "detector.k": k}) for source, found in outcomes.items() for k in values
    ]
    assert b"no valid chamber" in charts_of(ReportContent.of(records))[0].render("svg")


@pytest.mark.filterwarnings("error")
def test_awkward_labels_are_drawn_as_text_whatever_the_users_style(awkward_report):
    charts = charts_of(awkward_report)
    assert [chart.name for chart in charts] == ["isolation", "isolation-against-time", "critical-difference"]
    with matplotlib.rc_context({"text.usetex": True, "savefig.facecolor": "black"}):
        assert all(chart.render("pdf").startswith(b"%PDF") for chart in charts[1:])
        assert Image.open(io.BytesIO(charts[-1].render("png"))).getpixel((0, 0)) == (255, 255, 255, 255)


def test_the_same_records_give_the_same_bytes():
    first, second = (charts_of(ReportContent.of(TOGETHER))[0] for _ in range(2))
    assert [first.render(kind) for kind in ("svg", "pdf")] == [second.render(kind) for kind in ("svg", "pdf")]


@pytest.mark.parametrize("points", [[2, 3, 5], [2, 3, 5, None]])
def test_a_caption_says_when_a_setting_has_no_place_on_the_axis(points):
    charts = charts_of(ReportContent.of(sweep({"opinions.points": points} | TWO)))
    [chart] = [each for each in charts if each.name == "isolation-by-opinions-points"]
    assert ("left out" in chart.caption) == (None in points)

"""Isolation against time, where the question was the most isolated chamber."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import islice
from statistics import fmean, geometric_mean

from matplotlib.figure import Figure

from ecdbench.analysis.comparison import ComparedInstance, ComparedMethod
from ecdbench.analysis.quantities import ISOLATION, SIZE, SUCCESS, TIME
from ecdbench.core.text import percent
from ecdbench.report.comparison.charts import marks
from ecdbench.report.comparison.report import ReportContent
from ecdbench.report.style.charts import MUTED, Chart, fit_scale

MOST_INSTANCE_PANELS = 6
MOST_ANNOTATED = 12


@dataclass(frozen=True)
class _Point:
    seconds: float
    isolation: float
    size: float
    success: float


def tradeoff_chart(report: ReportContent) -> Chart | None:
    """A panel for each instance. Many instances are summed up in a panel for each ranking."""
    methods = report.comparison.methods
    found = {
        instance.label: points for instance in report.comparison.instances if (points := _points(instance))
    }
    up, caption = ISOLATION.header, "Mean isolation over the valid runs, against mean time."
    if len(found) > MOST_INSTANCE_PANELS:
        found = {
            ranking.label: points for ranking in report.rankings if (points := _summed_up(ranking.instances))
        }
        up = "isolation, as a multiple of the best"
        caption = (
            "Time, and isolation as a multiple of the instance's best: geometric means over the instances "
            "where the method found a chamber and the best is above 0."
        )
    if not found or not 2 <= len(methods) <= marks.MOST_SERIES:
        return None
    shown = dict(islice(found.items(), marks.MOST_PANELS))

    def is_annotated(points: dict[ComparedMethod, _Point]) -> bool:
        return len(points) <= MOST_ANNOTATED and len(shown) <= MOST_INSTANCE_PANELS

    def draw(figure: Figure) -> None:
        key = marks.key_of_methods(methods)
        mark_of = dict(zip(methods, key.marks, strict=True))
        times = [point.seconds for points in shown.values() for point in points.values()]
        ends = [min(times) / 1.6, max(times) * 2.5]  # All panels share them.
        for plot, points in zip(
            marks.panels(figure, list(shown), "seconds", up), shown.values(), strict=True
        ):
            for method, point in points.items():
                style = mark_of[method].style(filled=point.success == 1)
                plot.plot(point.seconds, point.isolation, markersize=7 if len(points) < 12 else 5, **style)
                if is_annotated(points):
                    place, note = (point.seconds, point.isolation), f"n={point.size:,.0f}"
                    if point.success < 1 and len(shown) * len(points) <= MOST_ANNOTATED:
                        note += f", {percent(point.success)} valid"
                    plot.annotate(
                        note, place, (7, 0), textcoords="offset points", va="center", color=MUTED, size=7
                    )
            plot.margins(0.1)
            plot.grid(axis="x")
            fit_scale(plot.xaxis, ends, span=1)
            plot.set_xlim(*ends)
            fit_scale(
                plot.yaxis, [point.isolation for point in points.values()], from_zero=up == ISOLATION.header
            )
        key.add_to(figure)

    if any(map(is_annotated, shown.values())):
        caption += " The mean size is n."
    caption += f" Lower left is better. {marks.HOLLOW}{marks.first_panels(len(found))}"
    return Chart("isolation-against-time", "Isolation against time", caption, draw)


def _points(instance: ComparedInstance) -> dict[ComparedMethod, _Point]:
    points = {}
    for method, cell in instance.cells.items() if ISOLATION in instance.question.typical else ():
        seconds, isolation = TIME.of(cell), ISOLATION.of(cell)
        if seconds and isolation is not None and math.isfinite(isolation):
            points[method] = _Point(seconds, isolation, SIZE.of(cell) or 0, SUCCESS.of(cell) or 0)
    return points


def _summed_up(instances: list[ComparedInstance]) -> dict[ComparedMethod, _Point]:
    multiples, times, sizes = defaultdict(list), defaultdict(list), defaultdict(list)
    for points in map(_points, instances):
        best = min((point.isolation for point in points.values()), default=0)
        for method, point in points.items() if best > 0 else ():
            multiples[method].append(point.isolation / best)
            times[method].append(point.seconds)
            sizes[method].append(point.size)
    return {
        method: _Point(
            geometric_mean(times[method]),
            geometric_mean(multiples[method]),
            geometric_mean(sizes[method]),
            fmean(SUCCESS.of(i.cells[method]) or 0 for i in instances if method in i.cells),
        )
        for method in multiples
    }

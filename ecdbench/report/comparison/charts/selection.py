"""Which charts a report gets."""

from collections.abc import Callable, Iterator

from ecdbench.analysis.quantities import TIME
from ecdbench.report.comparison.charts.axes import swept_axes
from ecdbench.report.comparison.charts.curves import curve_chart
from ecdbench.report.comparison.charts.difference import difference_chart
from ecdbench.report.comparison.charts.networks import network_charts
from ecdbench.report.comparison.charts.overview import overview_chart
from ecdbench.report.comparison.charts.standings import standings_chart
from ecdbench.report.comparison.charts.tradeoff import tradeoff_chart
from ecdbench.report.comparison.provenance import provenance_text
from ecdbench.report.comparison.ranking import Ranking
from ecdbench.report.comparison.report import ReportContent
from ecdbench.report.comparison.table import sentences
from ecdbench.report.style.charts import Chart

MOST_DIAGRAMS = 6
ALWAYS_DRAWN = ("isolation", "size", "f1", "group_f1", "answer_f1", "false_alarm_rate")


def charts_of(report: ReportContent) -> list[Chart]:
    """Charts that would be empty are left out. None is drawn until it is rendered."""
    comparison = report.comparison
    asked = [*report.ranked_by, *report.chamber_measures]
    drawn = [each for each in report.quantities if each.name in ALWAYS_DRAWN or each in asked]
    timed = [] if any(each.name == TIME.name for each in drawn) else [TIME]
    curves = [
        curve_chart(axis, quantity)
        for axis in swept_axes(comparison)
        for quantity in (drawn + timed if axis.affects_time else drawn)
    ]
    whole = [ranking for ranking in report.rankings if ranking.question.allows_none]
    charts = list(_numbered("ranking", whole, standings_chart))
    if whole or not any(curves):  # The axes of a mixed field, such as the preset truth, cover only a part.
        charts += (overview_chart(comparison, each) for each in drawn if each.name != "size" or each in asked)
    charts += [*curves, tradeoff_chart(report)]
    charts += _numbered("critical-difference", [r for r in report.rankings if r.tested], difference_chart)
    found = [*filter(None, charts), *network_charts(report)]
    footnote = sentences(report.generated_opinions, provenance_text(report.records), *report.marks)
    for chart in found:
        chart.footnote = footnote
    return found


def _numbered(
    name: str, rankings: list[Ranking], chart: Callable[[str, Ranking], Chart | None]
) -> Iterator[Chart | None]:
    for number, ranking in enumerate(rankings[:MOST_DIAGRAMS], start=1):
        yield chart(f"{name}-{number}" if len(rankings) > 1 else name, ranking)

"""The report as one HTML page."""

from pathlib import Path

from ecdbench.analysis.comparison import ComparedInstance, ComparedMethod
from ecdbench.analysis.labels import assignments
from ecdbench.analysis.settings import CODE, Settings, shared, without
from ecdbench.io.writers.destinations import text_output
from ecdbench.report.comparison.charts.selection import charts_of
from ecdbench.report.comparison.report import ReportContent
from ecdbench.report.comparison.result_tables import details
from ecdbench.report.comparison.sections import SECTIONS
from ecdbench.report.comparison.table import ReportTable, TableEntry
from ecdbench.report.style.charts import Chart
from ecdbench.report.style.pages import html_text
from ecdbench.store.record import Record


def write_page(path: Path, report: ReportContent, charts: list[Chart]) -> None:
    page = page_text(report, charts)
    with text_output(path) as stream:
        stream.write(page)


def page_text(report: ReportContent, charts: list[Chart] | None = None) -> str:
    records = report.records
    return html_text(
        "report/comparison/page.jinja",
        report=report,
        charts=charts_of(report) if charts is None else charts,
        sections={section: own for section in SECTIONS if (own := section.blocks(report, folded=True))},
        tallies={
            "valid chamber": sum(run.chamber is not None for run in records),
            "none found": sum(run.status.finished and run.chamber is None for run in records),
            "failed": sum(run.status.failed for run in records),
            "skipped": sum(not run.status.finished and not run.status.failed for run in records),
        },
        look_up=[details(report.comparison, report.quantities), _settings(report)],
    )


def _settings(report: ReportContent) -> ReportTable:
    """What each label stands for."""
    comparison = report.comparison
    run_of: dict[ComparedMethod | ComparedInstance, Record] = {}
    for instance, method, cell in comparison.cells:
        run_of[instance] = run_of[method] = cell.records[0]
    own = {item: _as_given(item.settings, run) for item, run in run_of.items()}
    common = shared([own[instance] for instance in comparison.instances])
    rows = [
        *((method.label, assignments(own[method])) for method in comparison.methods),
        ("every instance", assignments(common)),
        *((instance.label, assignments(without(own[instance], common))) for instance in comparison.instances),
    ]
    entries = [[TableEntry(label), TableEntry(meaning)] for label, meaning in rows if meaning]
    return ReportTable("What the labels stand for", "", ["label", "stands for"], entries, labels=2)


def _as_given(settings: Settings, run: Record) -> Settings:
    """With the components in place of the names of configs and files."""
    components = {kind: part.name for kind, part in run.components.items() if kind in settings}
    return without(settings, [CODE]) | components

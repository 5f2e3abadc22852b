"""The report as one HTML page."""

from pathlib import Path

from ecdbench.presentation.charts import Chart
from ecdbench.presentation.pages import write_html
from ecdbench.presentation.text import printable
from ecdbench.report import standings, verdict
from ecdbench.report.labels import assignments
from ecdbench.report.report import Report
from ecdbench.report.settings import shared, without
from ecdbench.report.table import Entry, Table


def write_page(path: Path, report: Report, charts: list[Chart]) -> None:
    records = report.records
    write_html(
        path,
        "report/page.jinja",
        report=report,
        charts=charts,
        standings=standings,
        verdict=verdict,
        tallies={
            "valid chamber": sum(run.chamber is not None for run in records),
            "none found": sum(run.status.finished and run.chamber is None for run in records),
            "failed": sum(run.status.failed for run in records),
            "skipped": sum(not run.status.finished and not run.status.failed for run in records),
        },
        settings=_settings(report),
    )


def _settings(report: Report) -> Table:
    """What each label stands for."""
    comparison = report.comparison
    common = shared([instance.settings for instance in comparison.instances])
    versions = sorted({version for run in report.records for version in run.versions.items()})
    rows = [
        *((method.label, assignments(method.settings)) for method in comparison.methods),
        ("every instance", assignments(common)),
        *(
            (instance.label, assignments(without(instance.settings, common)))
            for instance in comparison.instances
        ),
        ("seeds", ", ".join(map(str, sorted({run.seed for run in report.records})))),
        ("packages", printable(", ".join(f"{package} {version}" for package, version in versions))),
    ]
    entries = [[Entry(label), Entry(meaning)] for label, meaning in rows if meaning]
    return Table("Settings", "", ["label", "stands for"], entries, labels=2)

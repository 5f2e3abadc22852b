import csv

import pytest

from ecdbench.report.comparison.csv_table import write_csv
from ecdbench.report.comparison.report import ReportContent
from ecdbench.store.record import Status
from tests.support.records import runs


def rows_of(report, folder):
    write_csv(folder / "report.csv", report)
    with (folder / "report.csv").open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def test_a_row_holds_figures_counts_and_settings(tmp_path):
    records = runs([1 / 3, 1 / 3, 1 / 3, Status.TIMEOUT], {"detector.shift": -1e-9})
    jecho, other = rows_of(ReportContent.of(records + runs([None] * 4, {"detector": "other"})), tmp_path)
    expected = {"format": 1, "runs": 4, "valid": 3, "success_rate": 0.75, "timeout": 1, "crash": 0}
    expected |= {"isolation_mean": 1 / 3, "isolation_low": 1 / 3, "capped_mean": 0.5, "mean_rank": 1.125}
    expected |= {"detector.shift": -1e-9, "problem.max_spread": 0.075}
    assert {name: float(jecho[name]) for name in expected} == pytest.approx(expected, rel=1e-12)
    assert jecho["isolation"] == "ratio"
    assert other["isolation_mean"] == other["f1"] == other["detector.shift"] == ""


def test_labels_stay_text(tmp_path, awkward_report):
    rows = rows_of(awkward_report, tmp_path)
    for column in ("method", "instance", "detector", "source"):
        assert {"'=1+1", "a_b&c%", "<script>alert(1)</script>"} <= {row[column] for row in rows}
    assert not any(value.startswith("=") or "\x1b" in value for row in rows for value in row.values())

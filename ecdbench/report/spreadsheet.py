"""The report as CSV: a row for each method on each instance, with every setting and full precision."""

import csv
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ecdbench.presentation.text import printable
from ecdbench.report.labels import value_text
from ecdbench.report.measures import MISHAPS
from ecdbench.report.ranking import Ranking
from ecdbench.report.report import FORMAT, Report
from ecdbench.report.settings import DATA, GOAL, METHOD, is_number, ordered_keys, section
from ecdbench.writers.destinations import text_output
from ecdbench.writers.spreadsheet import as_text_cell


def write_csv(path: Path, report: Report) -> None:
    rows = list(_rows(report))
    names = {name: None for figures, _ in rows for name in figures}
    keys = ordered_keys({key for _, settings in rows for key in settings})
    with text_output(path) as stream:
        writer = csv.writer(stream)
        writer.writerow([*names, *(as_text_cell(printable(key)) for key in keys)])
        for figures, settings in rows:
            values = [*figures.values(), *map(settings.get, keys)]
            writer.writerow(as_text_cell(value) if isinstance(value, str) else value for value in values)


def _rows(report: Report) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
    rankings: dict[object, Ranking] = {i: ranking for ranking in report.rankings for i in ranking.instances}
    for instance, method, cell in report.comparison.cells:
        low, high = cell.interval or (None, None)
        figures = {
            "format": FORMAT,
            "instance": instance.label,
            "method": method.label,
            "runs": len(cell.records),
            "valid": len(cell.chambers),
            "success_rate": cell.success,
            "isolation_mean": cell.isolation,
            "isolation_low": low,
            "isolation_high": high,
            "capped_mean": cell.capped,
            "size_mean": cell.size,
            **{name: cell.recovery(name) for name in ("precision", "recall", "f1")},
            "seconds": cell.seconds,
            "added_memory": cell.memory,
            "peak_memory": cell.peak_memory,
            **{status.value: cell.mishaps.get(status, 0) for status in MISHAPS},
            "mean_rank": rankings[instance].mean_ranks.get(method) if instance in rankings else None,
        }
        settings = section(cell.records[0].settings, (*DATA, *GOAL, *METHOD))
        yield (
            figures,
            {key: value if is_number(value) else value_text(value) for key, value in settings.items()},
        )

"""The report as CSV: a row for each method on each instance, with every setting and full precision."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ecdbench.analysis import quantities as known
from ecdbench.analysis.labels import value_text
from ecdbench.analysis.settings import DATA, GOAL, METHOD, is_number, ordered_keys, section
from ecdbench.core.text import printable
from ecdbench.io.writers.csv_files import write_rows
from ecdbench.report.comparison.datasets import DatasetSummary
from ecdbench.report.comparison.handicaps import is_tuned, withheld_from
from ecdbench.report.comparison.provenance import provenance
from ecdbench.report.comparison.ranking import Ranking
from ecdbench.report.comparison.report import FORMAT, ReportContent
from ecdbench.report.comparison.result_tables import FAILURES
from ecdbench.report.comparison.statistics import isolation_interval

_OF_AN_ANSWER = (
    *(known.ANSWER_F1, known.FALSE_ALARMS, known.EVIDENCE, known.CHAMBERS, known.COVERAGE),
    *(known.ANSWER_PRECISION, known.ANSWER_RECALL, known.MISSED, known.EXTRA),
    *(known.GROUP_F1, known.GROUP_PRECISION, known.GROUP_RECALL, known.GROUPS),
)
# These have a column under another name.
_ELSEWHERE = ("isolation", "size", "valid", "capped", "memory")


def write_csv(path: Path, report: ReportContent) -> None:
    rows = csv_rows(report)
    write_rows(path, [list(rows[0]) if rows else [], *(row.values() for row in rows)])


def csv_rows(report: ReportContent) -> list[dict[str, Any]]:
    """All have the same keys. A missing number is None."""
    rows = list(_rows(report))
    keys = ordered_keys({key for _, settings in rows for key in settings})
    return [numbers | {printable(key): settings.get(key) for key in keys} for numbers, settings in rows]


def _rows(report: ReportContent) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
    rankings: dict[object, Ranking] = {i: ranking for ranking in report.rankings for i in ranking.instances}
    described: dict[object, dict[str, Any]] = {}
    for dataset in report.datasets:
        described |= dict.fromkeys(dataset.instances, _dataset(report, dataset))
    further = {
        printable(one.name): one for one in (*_OF_AN_ANSWER, *report.quantities) if one.name not in _ELSEWHERE
    }
    for instance, method, cell in report.comparison.cells:
        low, high = isolation_interval(cell) or (None, None)
        ranking = rankings.get(instance)
        numbers = {
            "format": FORMAT,
            "instance": instance.label,
            "method": method.csv_label,
            "runs": len(cell.records),
            "valid": len(cell.chambers),
            "success_rate": known.SUCCESS.of(cell),
            "isolation_mean": known.ISOLATION.of(cell),
            "isolation_low": low,
            "isolation_high": high,
            "capped_mean": known.CAPPED.of(cell),
            "size_mean": known.SIZE.of(cell),
            **{one.name: one.of(cell) for one in (known.PRECISION, known.RECALL, known.F1)},
            "seconds": known.TIME.of(cell),
            "added_memory": known.MEMORY.of(cell),
            "peak_memory": max(
                (run.peak_memory or 0 for run in cell.records if run.status.finished), default=0
            )
            or None,
            **{status.value: cell.failures.get(status, 0) for status in FAILURES},
            "mean_rank": ranking.mean_ranks.get(method) if ranking else None,
            "ranked_by": ranking.quantity.name.replace("false_alarm_rate", "false_alarms")
            if ranking
            else None,
            **{name: quantity.of(cell) for name, quantity in further.items()},
            **described[instance],
            "earlier_code": " ".join((*instance.edited, *method.edited)) or None,
            **{name: text or None for name, text in provenance(cell.records).items()},
            "tuned_on_these_runs": value_text(is_tuned(cell.records, report.tuned)),
            "withheld": " ".join(withheld_from(cell.records)) or None,
        }
        settings = section(cell.records[0].settings, (*DATA, *GOAL, *METHOD))
        yield (
            numbers,
            {key: value if is_number(value) else value_text(value) for key, value in settings.items()},
        )


def _dataset(report: ReportContent, dataset: DatasetSummary) -> dict[str, Any]:
    generated = None if dataset.generator is None else bool(dataset.generator)
    return {
        **{f"measure.{measure.label}": dataset.measured(measure) for measure in report.network_measures},
        "dataset": dataset.label,
        "nodes": _whole(dataset.mean_of("nodes")),
        "edges": _whole(dataset.edges),
        "directed": value_text(dataset.networks[0].directed) if dataset.networks else None,
        "opinions_generated": None if generated is None else value_text(generated),
        "opinions_origin": dataset.opinions,
        **{name: _whole(dataset.mean_of(name)) for name in ("true_chambers", "true_groups")},
    }


def _whole(mean: float | None) -> float | None:
    return int(mean) if mean is not None and mean % 1 == 0 else mean

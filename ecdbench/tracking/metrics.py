"""The numbers that MLflow shows for a combination."""

import statistics
from collections import defaultdict
from collections.abc import Sequence

from ecdbench.analysis.cell import Cell, known_of
from ecdbench.analysis.quantities import CAPPED, CATALOGUE, finite, values_of
from ecdbench.store.record import Record, Status

WITH_DISPERSION = ("isolation", "size", "seconds")


def combination_metrics(records: Sequence[Record]) -> dict[str, float]:
    """A report's summaries, and else means over the answers, under the names that the repetitions use."""
    samples = defaultdict(list)
    for record in records:
        for name, value in values_of(record).items() if record.status.finished else ():
            samples[name].append(value)
    metrics = {name: float(statistics.mean(values)) for name, values in samples.items()}
    for name in WITH_DISPERSION:
        if values := samples.get(name, []):
            metrics |= {f"{name}_min": min(values), f"{name}_max": max(values)}
        if len(values) > 1:
            metrics[f"{name}_std"] = statistics.stdev(values)
    counted = {(run.seed, run.repetition): run for run in records if run.instance or run.status.failed}
    cell = Cell(records, counted, known_of(records))
    summaries = {name: quantity.of(cell) for name, quantity in CATALOGUE.items()} | {
        "isolation_capped": CAPPED.of(cell),
        "runs": len(records),
        "failed": sum(record.status.failed for record in records),
        "skipped": sum(record.status is Status.SKIPPED for record in records),
    }
    return metrics | {
        name: found for name, value in summaries.items() if (found := finite(value)) is not None
    }

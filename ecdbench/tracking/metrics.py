"""The numbers that MLflow shows for a repetition and for a combination."""

import math
import statistics
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict

from ecdbench.store.record import Record, Status

WITH_DISPERSION = ("isolation", "size", "seconds", "f1")


def repetition_metrics(record: Record) -> dict[str, float]:
    """Only finite numbers, because MLflow turns infinity into 1.8e308 and ruins every chart with it."""
    values = {
        "valid": record.status is Status.FOUND,
        "seconds": record.seconds,
        "load_seconds": record.load_seconds,
        "peak_memory_mib": record.peak_memory and record.peak_memory / 2**20,
        "singleton_baseline": record.instance and record.instance.singleton_baseline,
        **(asdict(record.chamber) if record.chamber else {}),
        **(asdict(record.match) if record.match else {}),
        **{f"note.{name}": value for name, value in record.notes.items()},
    }
    numbers = {name: float(value) for name, value in values.items() if isinstance(value, int | float)}
    return {name: value for name, value in numbers.items() if math.isfinite(value)}


def combination_metrics(records: Sequence[Record]) -> dict[str, float]:
    """Means, under the repetitions' own names so that they share a column with them.

    A mean covers the repetitions that gave an answer and have the figure. ``valid`` covers all.
    """
    samples = defaultdict(list)
    for record in records:
        if record.status.finished:
            for name, value in repetition_metrics(record).items():
                samples[name].append(value)
    metrics = {name: float(statistics.mean(values)) for name, values in samples.items()}
    for name in WITH_DISPERSION:
        if values := samples.get(name, []):
            metrics |= {f"{name}_min": min(values), f"{name}_max": max(values)}
        if len(values) > 1:
            metrics[f"{name}_std"] = statistics.stdev(values)
    return metrics | {
        "runs": len(records),
        "valid": sum(record.status is Status.FOUND for record in records) / len(records),
        "failed": sum(record.status.failed for record in records),
        "skipped": sum(record.status is Status.SKIPPED for record in records),
    }

"""What each MLflow run should hold, as plain values."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from ecdbench.analysis.names import Naming
from ecdbench.analysis.quantities import values_of
from ecdbench.core.text import as_typed
from ecdbench.store.plain import digest
from ecdbench.store.record import Instance, Record, Status
from ecdbench.tracking.artifacts import combination_files, repetition_files
from ecdbench.tracking.metrics import combination_metrics

# Raising it makes the next sync bring every run up to date.
LAYOUT = 3

ROLE = "ecdbench.role"
STORE = "ecdbench.store"
COMBINATION = "ecdbench.combination"
CONTENT = "ecdbench.content"
ATTEMPT = "ecdbench.attempt"
STATUS = "ecdbench.status"
PARENT = "mlflow.parentRunId"


@dataclass(frozen=True)
class Input:
    """A network, as MLflow's dataset."""

    name: str
    instance: Instance
    settings: dict[str, str]


@dataclass(frozen=True, kw_only=True)
class View:
    """One MLflow run. Times are in milliseconds since 1970."""

    name: str
    status: str
    start: int
    end: int
    tags: dict[str, str]
    params: dict[str, str] = field(default_factory=dict)
    metrics: dict[str, float] = field(default_factory=dict)
    inputs: Sequence[Input] = ()
    files: dict[str, str] = field(default_factory=dict)


def content_of(records: Iterable[Record], name: str = "") -> str:
    """Differs whenever the run that shows these records must."""
    return digest([LAYOUT, name, sorted(map(_revision, records))])


def _revision(record: Record) -> str:
    """An attempt's answer is fixed, but a later command can add to its record."""
    scores = record.score, record.group_score
    return repr((record.attempt, record.key, *scores, record.labels, sorted(record.measures.items())))


def repetition_view(record: Record, naming: Naming) -> View:
    start, end = _span(record)
    words = {f"note.{name}": value for name, value in record.notes.items() if isinstance(value, str)}
    return View(
        name=f"{naming.combination([record])} #{record.repetition}",
        status=_mlflow_status([record]),
        start=start,
        end=end,
        tags={
            ROLE: "repetition",
            COMBINATION: record.combination,
            CONTENT: content_of([record]),
            STATUS: record.status.value,
            "ecdbench.case": record.case,
            ATTEMPT: record.attempt,
            **({"ecdbench.reason": record.reason} if record.reason else {}),
            **words,
        },
        params=_params(record) | {"repetition": str(record.repetition)},
        metrics=values_of(record),
        inputs=_inputs([record], naming),
        files=repetition_files(record),
    )


def combination_view(records: Sequence[Record], naming: Naming) -> View:
    name = naming.combination(records)
    starts, ends = zip(*map(_span, records), strict=True)
    current = naming.current(records)
    counts = Counter(record.status for record in records)
    return View(
        name=name,
        status=_mlflow_status(records),
        start=min(starts),
        end=max(ends),
        tags={
            ROLE: "combination",
            COMBINATION: records[0].combination,
            CONTENT: content_of(records, name),
            "ecdbench.trial": as_typed(naming.is_trial(records)),
            STATUS: ", ".join(f"{counts[status]} {status}" for status in Status if counts[status]),
        },
        params=_params(records[0]),
        metrics=combination_metrics(current) | {"outdated": len(records) - len(current)},
        inputs=_inputs(records, naming),
        files=combination_files(records[0]),
    )


def _params(record: Record) -> dict[str, str]:
    return {key: as_typed(value) for key, value in {**record.settings, "seed": record.seed}.items()}


def _inputs(records: Sequence[Record], naming: Naming) -> list[Input]:
    first = records[0]
    settings = {
        key: text
        for key, text in _params(first).items()
        if key.startswith(("source", "opinions", "null_model"))
    }
    instances = {record.instance.fingerprint: record.instance for record in records if record.instance}
    return [Input(naming.labels(first)[0], instance, settings) for instance in instances.values()]


def _span(record: Record) -> tuple[int, int]:
    start = round(datetime.fromisoformat(record.started).timestamp() * 1000)
    return start, start + round((record.seconds or 0) * 1000)


def _mlflow_status(records: Sequence[Record]) -> str:
    if any(record.status.failed for record in records):
        return "FAILED"
    return "KILLED" if all(record.status is Status.SKIPPED for record in records) else "FINISHED"

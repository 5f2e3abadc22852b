"""Taking a measure for a stored run. Each has a request of its own, so that it can fail alone."""

import json
import logging
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path

from ecdbench.io.atomic import atomic_path
from ecdbench.store.plain import digest
from ecdbench.store.record import Measured, Record
from ecdbench.sweeps.job import Job
from ecdbench.sweeps.locks import claim
from ecdbench.sweeps.resuming import is_sound
from ecdbench.sweeps.workers.executor import executor
from ecdbench.sweeps.workers.messages import Request, Stage

FORMAT = 1


def measured(job: Job, wanted: Record, stored: Record, name: str) -> Measured:
    """The measure ``name`` of ``stored``. A network's is taken once, and shared through the store's cache."""
    blank, instance = wanted.measures[name], stored.instance
    if instance is None or blank.of == "chamber":
        return _taken(job, wanted, stored, name) if stored.chamber else blank
    subject = digest([FORMAT, name, blank.code, instance.fingerprint])
    path, known = job.store.path / "cache" / "measures" / f"{subject}.json", executor().network_measures
    if path not in known:
        with claim(job.store, f"measure-{subject}", wait=True):
            found = None if job.options.force else _read(path)
            if found and not is_sound(found, job):
                found = None
            known[path] = found or _taken(job, wanted, stored, name)
            if not (found or known[path].error):
                _write(path, known[path])
    return known[path]


def _taken(job: Job, wanted: Record, stored: Record, name: str) -> Measured:
    reply = executor().perform(Request(job, wanted, last_stage=Stage.MEASURE, stored=stored, measure=name))
    if not reply.failed:
        return reply.record.measures[name]
    error = reply.record.reason.removeprefix(Stage.MEASURE.explain(""))
    executor().notify(logging.WARNING, f"the measure {name} failed, which costs no result: {error}")
    return replace(wanted.measures[name], error=error)


def _read(path: Path) -> Measured | None:
    with suppress(OSError, ValueError, KeyError, TypeError):
        return Measured(**json.loads(path.read_bytes())["measured"])
    return None


def _write(path: Path, value: Measured) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_path(path) as draft:
        draft.write_text(json.dumps({"format": FORMAT, "measured": asdict(value)}))

"""Bringing one case of a store up to date: reuse a stored run, review it, run it, and amend it."""

from dataclasses import replace

from ecdbench.store.precedence import in_place_of
from ecdbench.store.record import Record, Status, now
from ecdbench.sweeps.job import Job
from ecdbench.sweeps.resuming import Work, lacking_measures, work_for
from ecdbench.sweeps.workers.executor import executor
from ecdbench.sweeps.workers.measuring import measured
from ecdbench.sweeps.workers.messages import Request, Stage


def update_case(job: Job, wanted: Record) -> None:
    """Do what the blank record ``wanted`` asks for. The caller holds the claim to its case."""
    stored = job.store.read(wanted.case)
    kept = None if job.options.force else _reusable(job, wanted, stored)
    record = (kept and _reviewed(job, wanted, kept)) or _run(job, wanted, stored)
    if record and (amended := _amended(job, wanted, record)).to_dict() != (stored and stored.to_dict()):
        job.store.write(amended)
    else:  # A sweep's progress is read off the files.
        job.store.record_path(wanted.case).touch()


def _reusable(job: Job, wanted: Record, stored: Record | None) -> Record | None:
    """The stored run, or else the same run on the same files under other paths, unless that is due."""
    if work_for(job, wanted, stored) is not Work.RUN:
        return stored
    twin = executor().store_at(job.store.path).twin(wanted) if wanted.files else None
    moved = twin and in_place_of(wanted, twin)
    return None if work_for(job, wanted, moved) is Work.RUN else moved


def _reviewed(job: Job, wanted: Record, stored: Record) -> Record | None:
    """An earlier release's record, with today's figures for its answer. None if the network has changed."""
    if work_for(job, wanted, stored) is not Work.REVIEW:
        return stored
    reply = executor().perform(Request(job, wanted, last_stage=Stage.REVIEW, stored=stored))
    if reply.failed:
        return None
    job.store.set_aside(stored)  # Its figures may be in a paper.
    return reply.record


def _run(job: Job, wanted: Record, stored: Record | None) -> Record | None:
    """None for a skip that adds nothing to what is stored: it is repeated, or only the dataset is gone."""
    record = executor().perform(Request(job, replace(wanted, started=now(), measures={}))).record
    if stored and record.status is Status.SKIPPED:
        repeated = (stored.status, stored.reason, stored.key) == (record.status, record.reason, record.key)
        if repeated or (stored.status.finished and record.instance is None):
            return None
    if record.instance and wanted.measures:
        job.store.write(record)  # Before any measure, so that none can cost the result.
    return record


def _amended(job: Job, wanted: Record, record: Record) -> Record:
    taken = {name: measured(job, wanted, record, name) for name in lacking_measures(job, wanted, record)}
    return replace(record, measures=record.measures | taken, labels=record.labels | wanted.labels)

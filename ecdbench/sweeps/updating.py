"""Bringing one case of a store up to date: run its method if that is due, and add what its record lacks."""

from dataclasses import replace

from ecdbench.store.precedence import in_place_of
from ecdbench.store.record import Record, now
from ecdbench.sweeps.job import Job
from ecdbench.sweeps.resuming import Work, accepting_released, lacking_measures, save, work_for
from ecdbench.sweeps.workers.executor import executor
from ecdbench.sweeps.workers.measuring import measured
from ecdbench.sweeps.workers.messages import Request, Stage


def update_case(job: Job, wanted: Record) -> None:
    """Do what the blank record ``wanted`` asks for. The caller holds the claim to its case."""
    store, force = job.store, job.options.force
    stored = store.read(wanted.case)
    work = Work.RUN if force else work_for(wanted, stored)
    if work is None:
        if stored and stored.status.failed:
            # The main process may be waiting for it, having judged by another machine's memory.
            store.record_path(stored.case).touch()
        return
    record = stored
    if work is Work.RUN:
        record = None if force else _twin(job, wanted)
    accepted = accepting_released(wanted, record) if record else wanted
    if record and (record.key != accepted.key or not record.packages):
        record = _reviewed(job, accepted, record)
    if record is None:
        reply = executor().perform(Request(job, replace(wanted, started=now(), measures={})))
        save(store, reply.record)  # Before any measure, so that none can cost the result.
        record = stored = store.read(wanted.case)
    if record and record.key in (wanted.key, accepted.key):
        lacking = lacking_measures(wanted, record)
        measures = record.measures | {name: measured(job, wanted, record, name) for name in lacking}
        record = replace(record, measures=measures, labels=record.labels | wanted.labels)
    if record and (stored is None or record.to_dict() != stored.to_dict()):
        store.write(record)
    elif record:  # A sweep's progress is read off the files.
        store.record_path(record.case).touch()


def _twin(job: Job, wanted: Record) -> Record | None:
    """The same run on the same files under other paths, unless that is due too."""
    twin = executor().store_at(job.store.path).twin(wanted) if wanted.files else None
    moved = twin and in_place_of(wanted, twin)
    return moved if moved and work_for(wanted, moved) is not Work.RUN else None


def _reviewed(job: Job, wanted: Record, stored: Record) -> Record | None:
    """A record of an earlier release, described and scored anew. None if the network has changed."""
    reply = executor().perform(Request(job, wanted, last_stage=Stage.REVIEW, stored=stored))
    seen = reply.record
    if reply.failed:
        return stored if stored.key == wanted.key else None
    renewed = {
        name: getattr(seen, name) for name in ("key", "code", "packages", "instance", "match", "score")
    }
    return replace(stored, **renewed)

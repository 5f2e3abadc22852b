"""Whether a stored run is still true, and what it takes to bring it up to date."""

import math
from enum import Enum, auto

from ecdbench.store.record import Measured, Record, Status
from ecdbench.sweeps.job import INSTANCE_KINDS, Job
from ecdbench.sweeps.reads.listing import changed_among
from ecdbench.sweeps.revisions import BUILT_IN


class Work(Enum):
    RUN = auto()
    REVIEW = auto()  # The answer stands if the network still comes out the same.
    AMEND = auto()  # The answer stands: only measures or labels are wanting.


def work_for(job: Job, wanted: Record, stored: Record | None) -> Work | None:
    """A run is due when it is new or edited, or when another attempt could end differently."""
    if (
        not (stored and stored.instance)
        or _could_end_differently(wanted, stored)
        or edits(job, wanted, stored)
    ):
        return Work.RUN
    if stored.code != wanted.code:
        return Work.REVIEW
    relabelled = not wanted.labels.items() <= stored.labels.items()
    return Work.AMEND if relabelled or lacking_measures(job, wanted, stored) else None


def edits(job: Job, wanted: Record, stored: Record) -> list[str]:
    """The components and files whose change makes a stored run due. A review sees to a built-in source."""
    changed = [
        f"{kind}={part.name}"
        for kind, part in wanted.components.items()
        if stored.code.get(kind) != wanted.code.get(kind)
        and not (kind in INSTANCE_KINDS and wanted.packages[kind] == BUILT_IN)
        and stored.code.get(kind) != wanted.former_code.get(kind)
    ]
    if stored.code.get("referee") != wanted.code.get("referee"):
        changed.append("the referee")
    if [*wanted.inputs.values()] != [*stored.inputs.values()]:
        new = [path for path, content in wanted.inputs.items() if content not in stored.inputs.values()]
        changed += new or ["the input files"]
    return changed + [path for reads in stored.reads.values() for path in changed_among(reads, job)]


def lacking_measures(job: Job, wanted: Record, stored: Record) -> list[str]:
    """Those that are new, edited or failed. Without an instance there is nothing to measure."""
    held = {(name, each.code) for name, each in stored.measures.items() if is_sound(each, job)}
    return [
        name for name, each in wanted.measures.items() if stored.instance and (name, each.code) not in held
    ]


def is_sound(measured: Measured, job: Job) -> bool:
    return not (measured.error or changed_among(measured.reads, job))


def _could_end_differently(wanted: Record, stored: Record) -> bool:
    if stored.status is Status.TIMEOUT:
        return (wanted.timeout or math.inf) > (stored.timeout or 0)
    if stored.status is Status.OUT_OF_MEMORY:
        return (wanted.memory_limit or math.inf) > (stored.memory_limit or 0)
    return not stored.status.finished

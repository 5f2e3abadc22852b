"""The checks that need plugins' code to run, made in a worker before the first method starts."""

import logging
import threading
from collections.abc import Sequence

from ecdbench.core.errors import InputError
from ecdbench.sweeps.instances.building import cache_paths
from ecdbench.sweeps.job import INSTANCE_KINDS
from ecdbench.sweeps.planning.plan import PlannedJob
from ecdbench.sweeps.workers.executor import executor
from ecdbench.sweeps.workers.messages import Request, Stage

log = logging.getLogger(__name__)

SILENT_SECONDS = 5.0


def check_jobs(jobs: Sequence[PlannedJob], *, build_instances: bool) -> None:
    """Raise ``InputError`` where a component refuses its parameters, or a source its input.

    Only the first instance of each kind is built, and the runs reuse it. Faults in code are left to them.
    """
    for planned in jobs:
        _check(planned, Stage.SETUP, tuple(planned.job.parts))
    if build_instances:
        firsts = {
            repr([planned.job.parts[kind] for kind in INSTANCE_KINDS]): planned for planned in jobs[::-1]
        }
        for planned in firsts.values():
            if not cache_paths(planned.job, planned.records[0])[1].exists():
                _check(planned, Stage.OPINIONS, INSTANCE_KINDS)


def forget_instances(planned: PlannedJob) -> None:
    for record in planned.records:
        for path in cache_paths(planned.job, record):
            path.unlink(missing_ok=True)


def _check(planned: PlannedJob, stage: Stage, kinds: Sequence[str]) -> None:
    names = " ".join(f"{kind}={planned.job.parts[kind].name}" for kind in kinds)
    reassurance = threading.Timer(SILENT_SECONDS, log.info, ["preparing the runs of %s", names])
    reassurance.start()
    try:
        reply = executor().perform(Request(planned.job, planned.records[0], last_stage=stage))
    finally:
        reassurance.cancel()
    if reply.refused:
        raise InputError(f"{reply.record.reason.removeprefix(reply.stage.explain(''))} (with {names})")

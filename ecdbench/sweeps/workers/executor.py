"""Keeping one worker alive from run to run, and seeing that no run is blamed for another's fault."""

import atexit
import logging
import os
from dataclasses import replace
from functools import cache
from pathlib import Path

from ecdbench.core.compute import THREADS_VARIABLE
from ecdbench.core.errors import InputError
from ecdbench.processes.parent import WorkerProcess
from ecdbench.store.record import Measured, Status
from ecdbench.store.store import Store
from ecdbench.sweeps.clock import Clock
from ecdbench.sweeps.instances.building import cache_paths
from ecdbench.sweeps.job import INSTANCE_KINDS
from ecdbench.sweeps.workers.messages import Reply, Request, Stage
from ecdbench.sweeps.workers.supervision import Supervision

log = logging.getLogger(__name__)


class Executor:
    """Answers requests, whatever the plugins do. It also holds all that a sweep remembers between runs."""

    def __init__(self) -> None:
        self._worker: WorkerProcess | None = None
        self._setting: tuple[Path, int | None, dict[str, str]] | None = None
        self._ran_a_method = False
        self._threads_left_by: str | None = None
        self._without_warm_up: set[tuple[str, ...]] = set()
        self._early_failures: dict[object, Reply] = {}
        self._notices: set[str] = set()
        self._stores: dict[Path, Store] = {}
        self.network_measures: dict[Path, Measured] = {}  # failures too, which are not waited for again

    def store_at(self, path: Path) -> Store:
        """One object for a store, which then indexes its records by content only once."""
        return self._stores.setdefault(path, Store(path))

    def notify(self, level: int, text: str) -> None:
        """Log ``text``, unless that has been done."""
        if text not in self._notices:
            self._notices.add(text)
            log.log(level, "%s", text)

    def perform(self, request: Request) -> Reply:
        """A set-up or an instance that has failed is not waited for a second time."""
        record, options = request.record, request.job.options
        limits = (options.load_seconds, record.memory_limit, *sorted(request.job.environment.items()))
        dataset_path, opinions_path = cache_paths(request.job, record)
        culprits = {
            Stage.SETUP: (repr(request.job.parts), limits),
            Stage.GRAPH: (dataset_path, limits),
            Stage.OPINIONS: (opinions_path, limits),
            Stage.NULL_MODEL: (opinions_path, record.null_model, limits),
        }
        for culprit in culprits.values():
            if known := self._early_failures.get(culprit):
                failure = {name: getattr(known.record, name) for name in ("status", "reason", "details")}
                return replace(known, record=replace(record, **failure))
        reply = _in_this_process(request) if options.in_process else self._in_a_worker(request)
        if reply.failed and reply.stage in culprits:
            self._early_failures[culprits[reply.stage]] = reply
        return reply

    def close(self) -> None:
        """End the worker. The next request starts another."""
        worker, self._worker = self._worker, None
        self._ran_a_method, self._threads_left_by = False, None
        if worker:
            worker.kill()

    def _in_a_worker(self, request: Request) -> Reply:
        method = tuple(
            request.job.parts[kind].name for kind in request.job.parts if kind not in INSTANCE_KINDS
        )
        while True:
            worker = self._worker_for(request)
            worker_was_used = self._ran_a_method
            asked = replace(request, warm_up=method not in self._without_warm_up)
            supervision = Supervision(worker, asked, self.notify)
            try:
                reply = supervision.reply()
            except BaseException:
                self.close()
                raise
            ran = request.last_stage in (Stage.WRAP_UP, Stage.MEASURE)
            self._ran_a_method |= ran and reply.record.instance is not None
            self._threads_left_by = _owner(request) if reply.left_threads else None
            if supervision.worker_is_unfit:
                self.close()
            if (
                worker_was_used
                and reply.failed
                and reply.record.status in (Status.CRASH, Status.OUT_OF_MEMORY)
            ):
                continue  # An earlier run may have leaked or corrupted memory: a new worker decides.
            if reply.stage is not Stage.WARM_UP:
                return reply
            # Only the real instance can give the run its status.
            self._without_warm_up.add(method)

    def _worker_for(self, request: Request) -> WorkerProcess:
        job = request.job
        setting = (job.folder, job.options.threads or _share_of_cores(job.environment), job.environment)
        disturbed = self._threads_left_by not in (None, _owner(request))
        if self._worker and (setting != self._setting or disturbed or not self._worker.alive):
            self.close()
        if self._worker is None:
            if os.name != "posix":
                raise InputError("limits need Linux, macOS or WSL; in_process=true runs without them")
            self._worker, self._setting = WorkerProcess("ecdbench.sweeps.workers.worker", *setting), setting
        return self._worker


@cache
def executor() -> Executor:
    """This process's own. It outlives a job, because a new worker takes seconds to warm up."""
    own = Executor()
    atexit.register(own.close)
    return own


def _owner(request: Request) -> str:
    """Whose code a request runs. Threads that it leaves behind must not slow anybody else's."""
    return request.measure or request.record.combination


def _share_of_cores(variables: dict[str, str]) -> int | None:
    """joblib and Ray tell each job its share through OpenMP's variable."""
    environment = {**os.environ, **variables}
    share = environment.get(THREADS_VARIABLE) or environment.get("OMP_NUM_THREADS", "")
    return int(share) if share.isdecimal() else None


def _in_this_process(request: Request) -> Reply:
    from ecdbench.sweeps.workers.attempt import Attempt

    if request.job.options.threads:
        os.environ[THREADS_VARIABLE] = str(request.job.options.threads)
    # Without a warm-up, so that a breakpoint first stops on the real instance.
    reply = Attempt(replace(request, warm_up=False), Clock(), lambda stage, record: None).perform()
    if reply.record.details and request.last_stage in (Stage.WRAP_UP, Stage.MEASURE):
        log.error("%s", reply.record.details.rstrip())
    return reply

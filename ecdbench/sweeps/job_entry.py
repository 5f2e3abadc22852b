"""What Hydra's launcher calls for each job, in whichever process and on whichever machine it chooses."""

import os
import platform
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

import psutil
from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig

from ecdbench.core.errors import InputError
from ecdbench.store.contents import ABSENT
from ecdbench.store.record import Record
from ecdbench.sweeps.inline.shipment import Shipment
from ecdbench.sweeps.job import Job
from ecdbench.sweeps.locks import claim
from ecdbench.sweeps.planning.composer import resolved
from ecdbench.sweeps.updating import update_case
from ecdbench.sweeps.workers.executor import executor
from ecdbench.sweeps.workers.messages import Request, Stage


@dataclass(frozen=True)
class RunJob:
    """Hydra's task function. Launchers pickle it.

    ``main_process`` is the id and the birth time of the sweep's own process, where jobs must die with it.
    """

    folder: Path
    main_process: tuple[int, float] | None = None
    after_each_run: Callable[[], None] | None = None
    inline: Shipment = field(default_factory=Shipment.current)

    def __call__(self, config: DictConfig) -> None:
        if self.main_process:
            die_with(*self.main_process)
        # Hydra has set these in this process, but the worker may be older than the job.
        environment = {name: os.environ[name] for name in HydraConfig.get().job.env_set}
        job = replace(Job.from_config(resolved(config), self.folder), environment=environment)
        if not job.store.path.is_dir():
            raise InputError(
                f"{platform.node()} cannot see {job.store.path}; every machine must share the store"
            )
        # What another sweep is running comes last, so that sweeps on one store share the work.
        left = [record for record in ready_records(job) if not self._run(job, record, wait=False)]
        for record in left:
            self._run(job, record, wait=True)

    def _run(self, job: Job, record: Record, *, wait: bool) -> bool:
        with claim(job.store, record.case, wait=wait) as claimed:
            if claimed:
                update_case(job, record)
        if self.after_each_run:
            self.after_each_run()
        return claimed


def ready_records(job: Job) -> list[Record]:
    """The job's blank records, once its source has had the chance to download what their keys cover."""
    records = job.blank_records()
    if ABSENT not in records[0].inputs.values():
        return records
    executor().perform(Request(job, records[0], last_stage=Stage.OPINIONS))
    return job.blank_records()


@cache
def die_with(pid: int, born: float) -> None:
    """joblib's and submitit's local processes would otherwise work on after a SIGKILL of the sweep."""

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            main = psutil.Process(pid)
            while (
                abs(main.create_time() - born) < 5
                and main.is_running()
                and main.status() != psutil.STATUS_ZOMBIE
            ):
                time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()

"""Running what a store lacks of some planned jobs."""

import logging
from collections.abc import Sequence

from omegaconf import DictConfig

from ecdbench.core.text import counted
from ecdbench.store.experiments import Wishes, ask
from ecdbench.store.record import Record
from ecdbench.sweeps.job import Job
from ecdbench.sweeps.launching import Launch
from ecdbench.sweeps.pending import Pending
from ecdbench.sweeps.planning.composer import Composer
from ecdbench.sweeps.planning.plan import PlannedJob
from ecdbench.sweeps.preflight import check_jobs, forget_instances
from ecdbench.sweeps.progress import Progress
from ecdbench.sweeps.tracker import Tracker
from ecdbench.sweeps.workers.executor import executor

log = logging.getLogger(__name__)


class Runner:
    """Runs one batch of jobs after another. ``cases`` holds every case so far, with its record if it has one.

    The ``first`` job tells the store and the other settings that a sweep has only once.
    """

    def __init__(self, composer: Composer, master: DictConfig, first: Job) -> None:
        self.store = first.store
        self.store.create()
        self.cases: dict[str, Record | None] = {}
        self.experiments: set[str] = set()
        self.tracker = Tracker(self.store, self.experiments if first.options.tracking else ())
        self.launch = Launch(composer, master, first, self.tracker.sync_if_due)

    def check(self, jobs: Sequence[PlannedJob]) -> None:
        """Raise ``InputError`` if a component refuses the parameters of a job that is due."""
        check_jobs(self._pending(jobs).jobs, build_instances=False)

    def run(self, jobs: Sequence[PlannedJob], *, trial: bool = False) -> None:
        blanks = [record for planned in jobs for record in planned.records]
        cases = list(dict.fromkeys(record.case for record in blanks))
        pending = self._pending(jobs)
        if jobs[0].job.options.force and not self.cases:  # Later batches share what the first has rebuilt.
            for planned in jobs:
                forget_instances(planned)
        check_jobs(pending.jobs, build_instances=self.launch.local)
        wishes: dict[str, Wishes] = {}
        for name in dict.fromkeys(record.experiment for record in blanks):
            own = [record for record in blanks if record.experiment == name]
            asked = ask(self.store, own, rank_by=jobs[0].job.options.rank_by, trial=trial)
            wishes |= dict.fromkeys((record.case for record in own), asked)
            self.experiments.add(name)
        if not trial:
            for line in pending.in_words(len(cases)):
                log.info("%s", line)
        progress = Progress(self.store, pending.waiting, [planned.records[0] for planned in jobs])
        if pending.jobs:
            self._carry_out(pending.jobs, progress)
        for case in cases:
            record = None if case in progress.waiting else self.store.read(case, members=False)
            self.cases[case] = record and wishes[case].seen(record)

    def close(self) -> None:
        self.launch.close()
        executor().close()
        executor.cache_clear()  # What has failed may be mended before this process's next sweep.

    def _pending(self, jobs: Sequence[PlannedJob]) -> Pending:
        return Pending(self.store, jobs, done={case for case, record in self.cases.items() if record})

    def _carry_out(self, jobs: Sequence[PlannedJob], progress: Progress) -> None:
        launch = self.launch
        if not launch.serial:
            executor().close()
        try:
            # A serial sweep syncs between two runs, where that disturbs no timing.
            with progress.shown(meanwhile=None if launch.serial else self.tracker.sync_if_due):
                faults = launch.run(jobs)
            if not (launch.local or faults):
                progress.await_stragglers()
        except KeyboardInterrupt:
            left = counted(len(progress.waiting), "run")
            log.info("the records are safe; repeat the command for the %s left", left)
            raise
        for fault in dict.fromkeys(faults):
            log.error("a job ended early: %s", fault)

"""What a sweep has to do, and why."""

from collections import Counter
from collections.abc import Container, Iterator, Sequence

from ecdbench.core.text import counted, listed, printable
from ecdbench.store.record import Record
from ecdbench.store.store import Store
from ecdbench.sweeps.job import Job
from ecdbench.sweeps.planning.plan import PlannedJob
from ecdbench.sweeps.progress import Stamp, stamp
from ecdbench.sweeps.resuming import Work, edits, work_for


class Pending:
    """The ``jobs`` that have work to do, and in ``waiting`` the stamp of each case that they will write."""

    def __init__(self, store: Store, jobs: Sequence[PlannedJob], done: Container[str]) -> None:
        self.waiting: dict[str, Stamp] = {}
        self._runs = 0
        self._edited: Counter[tuple[str, ...]] = Counter()
        blanks = {each.case: (each, planned.job) for planned in jobs for each in planned.records}
        for case, (wanted, job) in blanks.items():
            if case not in done:
                before = stamp(store, case)  # First, in case another sweep writes it in between.
                if self._note(job, wanted, None if job.options.force else store.read(case, members=False)):
                    self.waiting[case] = before
        self.jobs = [
            planned for planned in jobs if any(each.case in self.waiting for each in planned.records)
        ]

    def _note(self, job: Job, wanted: Record, stored: Record | None) -> Work | None:
        work = work_for(job, wanted, stored)
        if work is Work.RUN:
            self._runs += 1
            if stored and stored.status.finished and (edited := edits(job, wanted, stored)):
                self._edited[tuple(edited)] += 1
        return work

    def in_words(self, cases: int) -> Iterator[str]:
        amended = len(self.waiting) - self._runs
        aside = f" ({amended:,} to check or measure)" if amended else ""
        yield f"{counted(cases, 'run')}: {self._runs:,} to do, {cases - self._runs:,} in the store{aside}"
        if self._edited:
            names = listed(list(dict.fromkeys(name for edited in self._edited for name in edited)))
            yield printable(f"repeating {counted(self._edited.total(), 'run')} after a change to {names}")

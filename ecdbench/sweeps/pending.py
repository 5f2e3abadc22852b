"""What a sweep has to do, and why."""

from collections import Counter
from collections.abc import Container, Iterator, Sequence

from ecdbench.core.text import counted, listed, printable
from ecdbench.store.changed_answers import changed_since, how_to_renew
from ecdbench.store.record import Record
from ecdbench.store.store import Store
from ecdbench.sweeps.planning.plan import PlannedJob
from ecdbench.sweeps.progress import Stamp, stamp
from ecdbench.sweeps.resuming import Work, edits, work_for


class Pending:
    """The ``jobs`` that have work to do, and in ``waiting`` the stamp of each case that they will write."""

    def __init__(self, store: Store, jobs: Sequence[PlannedJob], done: Container[str]) -> None:
        self.waiting: dict[str, Stamp] = {}
        self._runs = 0
        self._edited: Counter[tuple[str, ...]] = Counter()
        self._released: Counter[tuple[str, str, str]] = Counter()
        blanks = {
            each.case: (each, planned.job.options.force) for planned in jobs for each in planned.records
        }
        for case, (wanted, force) in blanks.items():
            if case not in done:
                before = stamp(store, case)  # First, in case another sweep writes it in between.
                if self._note(wanted, None if force else store.read(case, members=False)):
                    self.waiting[case] = before
        self.jobs = [
            planned for planned in jobs if any(each.case in self.waiting for each in planned.records)
        ]

    def _note(self, wanted: Record, stored: Record | None) -> Work | None:
        work = work_for(wanted, stored)
        self._runs += work is Work.RUN
        if stored and work is not Work.RUN:
            for kind, change in changed_since(stored).items():
                self._released[kind, stored.components[kind].name, change] += 1
        elif stored and stored.status.finished and (edited := edits(wanted, stored)):
            self._edited[tuple(edited)] += 1
        return work

    def in_words(self, cases: int) -> Iterator[str]:
        amended = len(self.waiting) - self._runs
        aside = f" ({amended:,} to measure or amend)" if amended else ""
        yield f"{counted(cases, 'run')}: {self._runs:,} to do, {cases - self._runs:,} in the store{aside}"
        if self._edited:
            names = listed(list(dict.fromkeys(name for edited in self._edited for name in edited)))
            yield printable(f"repeating {counted(self._edited.total(), 'run')} after a change to {names}")
        for (kind, name, change), count in self._released.items():
            yield (
                f"keeping {counted(count, 'run')} of {kind}={name} from an earlier release, though {change}; "
                f"to rerun them, {how_to_renew(kind, name)}"
            )

"""The names of an experiment's runs in MLflow. They are the report's own."""

from collections import defaultdict
from collections.abc import Sequence

from ecdbench.analysis.names import names_of
from ecdbench.store.record import Record


class Naming:
    """Names for ``records``, which are all of one experiment: a name holds what tells it from the others."""

    def __init__(self, records: Sequence[Record]) -> None:
        self._names = names_of(records)
        self._seeds: dict[str, set[int]] = defaultdict(set)
        for record in records:
            self._seeds[self._names[record.attempt].run].add(record.seed)

    def combination(self, records: Sequence[Record]) -> str:
        return self._run(self.current(records)[0])

    def repetition(self, record: Record) -> str:
        return f"{self._run(record)} #{record.repetition}"

    def instance(self, record: Record) -> str:
        return self._names[record.attempt].instance

    def current(self, records: Sequence[Record]) -> list[Record]:
        """Those repetitions of a combination that the report counts as one with the newest."""
        newest = self._names[max(records, key=lambda record: record.started).attempt]
        return [record for record in records if self._names[record.attempt] == newest]

    def _run(self, record: Record) -> str:
        name = self._names[record.attempt].run
        return f"{name} seed={record.seed}" if len(self._seeds[name]) > 1 else name

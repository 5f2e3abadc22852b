"""What each run is called, in reports, MLflow and tables alike."""

from collections import defaultdict
from collections.abc import Container, Sequence

from ecdbench.analysis.comparison import compare
from ecdbench.store.record import Record


class Naming:
    """A name holds what tells its run from the others among ``records``, and starts with what varies."""

    def __init__(self, records: Sequence[Record], trials: Container[str] = ()) -> None:
        self._trials = trials
        comparison = compare(records)
        self._instance_first = len(comparison.methods) == 1 < len(comparison.instances)
        self._labels: dict[str, tuple[str, str]] = {}
        self._seeds: dict[tuple[str, str], set[int]] = defaultdict(set)
        for instance, method, cell in comparison.cells:
            for run in cell.records:
                self._labels[run.attempt] = instance.label, method.label
                self._seeds[instance.label, method.label].add(run.seed)

    def labels(self, record: Record) -> tuple[str, str]:
        """Of its instance and its method."""
        return self._labels[record.attempt]

    def combination(self, records: Sequence[Record]) -> str:
        """For the repetitions of one combination."""
        newest = self.current(records)[0]
        instance, method = self.labels(newest)
        name = f"{instance}: {method}" if self._instance_first else f"{method} on {instance}"
        name = f"{name} seed={newest.seed}" if len(self._seeds[instance, method]) > 1 else name
        return f"{name} (trial)" if self.is_trial(records) else name

    def is_trial(self, records: Sequence[Record]) -> bool:
        """Whether only a tuning asked for them."""
        return all(record.case in self._trials for record in records)

    def current(self, records: Sequence[Record]) -> list[Record]:
        """Those repetitions that a report counts as one with the newest."""
        newest = self.labels(max(records, key=lambda record: record.started))
        return [record for record in records if self.labels(record) == newest]

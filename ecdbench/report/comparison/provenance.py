"""What it takes to repeat some runs: their seeds, and the versions that made them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from ecdbench.core.text import listed, printable
from ecdbench.store.record import Record


@dataclass(frozen=True)
class Provenance:
    seeds: list[int]
    versions: dict[str, list[str]]  # by package
    machines: list[str]

    @property
    def packages(self) -> str:
        return printable(", ".join(f"{name} {'/'.join(own)}" for name, own in self.versions.items()))

    def __str__(self) -> str:
        seeds = f"seed{'s' if len(self.seeds) > 1 else ''} {listed(list(map(str, self.seeds)), 50)}"
        return f"The runs used {seeds}, with {self.packages}." if self.versions else f"The runs used {seeds}."


def provenance_of(records: Sequence[Record]) -> Provenance:
    versions = defaultdict(list)
    for name, version in sorted({item for run in records for item in run.versions.items()}):
        versions[name].append(version)
    machines = {
        f"{own.get('processor')} ({own.get('cores')} cores)" for run in records if (own := run.machine)
    }
    return Provenance(sorted({run.seed for run in records}), dict(versions), sorted(machines))

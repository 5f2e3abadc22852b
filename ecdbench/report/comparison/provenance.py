"""What it takes to repeat some runs."""

from collections import defaultdict
from collections.abc import Sequence

from ecdbench.core.text import printable
from ecdbench.store.record import Record


def provenance(records: Sequence[Record]) -> dict[str, str]:
    packages = defaultdict(list)
    for name, version in sorted({item for run in records for item in run.versions.items() if item[1]}):
        packages[name].append(version)
    machines = {
        f"{own.get('processor')} ({own.get('cores')} cores)" for run in records if (own := run.machine)
    }
    return {
        "seeds": " ".join(map(str, sorted({run.seed for run in records}))),
        "versions": printable(", ".join(f"{name} {'/'.join(own)}" for name, own in packages.items())),
        "machines": printable(", ".join(sorted(machines))),
    }


def provenance_text(records: Sequence[Record]) -> str:
    seeds, versions, machines = provenance(records).values()
    used = f"seeds {seeds.replace(' ', ', ')}" if " " in seeds else f"seed {seeds}"
    return f"The runs used {used}{versions and f', with {versions}'}{machines and f', on {machines}'}."

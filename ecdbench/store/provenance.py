"""Which machine and which libraries made a run, and where several runs differ in that."""

import os
import platform
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from ecdbench.core.text import counted, listed, printable
from ecdbench.store.record import Record

LIBRARIES = ("ecdbench", "numpy", "scipy", "numba", "networkx", "igraph")


@cache
def library_versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {library: version(library) for library in LIBRARIES}


@cache
def this_machine() -> dict[str, str]:
    processor = platform.machine()
    with suppress(OSError):
        if model := re.search(r"^model name\s*: (.+)", Path("/proc/cpuinfo").read_text(), re.MULTILINE):
            processor = model[1]
    system = f"{platform.system()} {platform.machine()}"
    return {"host": platform.node(), "system": system, "processor": processor, "cores": str(os.cpu_count())}


def differing_origins(records: Iterable[Record]) -> list[str]:
    """A sentence if the runs come from several versions of a library, and one if from several machines."""
    versions: dict[str, Counter[str]] = defaultdict(Counter)
    machines: dict[str, Counter[str]] = defaultdict(Counter)
    for record in records:
        for counts, facts in ((versions, record.versions), (machines, record.machine)):
            for name, value in facts.items():
                counts[name][value] += 1
    sentences = {
        "The runs were made with different versions, which may answer differently": _mixed(versions),
        "The runs were made on different machines, so their times may not compare": _mixed(machines),
    }
    return [printable(f"{start}: {mixed}.") for start, mixed in sentences.items() if mixed]


def _mixed(counts: dict[str, Counter[str]]) -> str:
    return "; ".join(
        f"{name} " + listed([f"{value} ({counted(runs, 'run')})" for value, runs in values.most_common()])
        for name, values in counts.items()
        if len(values) > 1
    )

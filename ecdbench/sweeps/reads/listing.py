"""How a record lists the files that were read, and which of them have changed since."""

import os
from datetime import datetime
from pathlib import Path

from ecdbench.store.contents import ABSENT
from ecdbench.store.plain import digest
from ecdbench.sweeps.fingerprints import file_digest
from ecdbench.sweeps.job import Job

Reads = dict[str, str]  # by name, a digest of the content


def name_of(path: Path, job: Job, *, was_relative: bool) -> str:
    """``./`` stands for the working folder. Others start from the store's parent, so a project can move."""
    if was_relative:
        return f"./{os.path.relpath(path, job.folder)}"
    home = job.store.path.parent
    return str(path.relative_to(home) if path.is_relative_to(home) else path)


def content_of(path: Path) -> str:
    """A folder counts by the names in it. Those of its files that were read are listed themselves."""
    try:
        return (
            digest(sorted(each.name for each in path.glob("[!._]*"))) if path.is_dir() else file_digest(path)
        )
    except OSError:
        return ABSENT


def changed_among(reads: Reads, job: Job) -> list[str]:
    return [str(_path(name, job)) for name in reads if content_of(_path(name, job)) != reads[name]]


def newer_among(reads: Reads, job: Job, time: str) -> bool:
    paths = filter(Path.exists, (_path(name, job) for name in reads))
    return any(path.stat().st_mtime > datetime.fromisoformat(time).timestamp() for path in paths)


def _path(name: str, job: Job) -> Path:
    return (job.folder if name.startswith("./") else job.store.path.parent) / name

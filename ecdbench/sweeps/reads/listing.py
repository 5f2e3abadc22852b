"""How a record lists the files that were read, and which of them have changed since."""

import os
from collections.abc import Mapping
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


def changed_among(reads: Mapping[str, str], job: Job) -> list[str]:
    paths = {name: (job.folder if name.startswith("./") else job.store.path.parent) / name for name in reads}
    return [str(path) for name, path in paths.items() if content_of(path) != reads[name]]

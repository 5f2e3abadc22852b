"""The folder of results. It needs no lock, so any number of processes and machines may share it."""

import json
import logging
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal
from urllib.parse import quote, unquote

from ecdbench.core.errors import InputError, unknown_name
from ecdbench.io.atomic import atomic_path
from ecdbench.store.precedence import in_place_of, precedence, without_repeated
from ecdbench.store.record import NewerFormat, Record

log = logging.getLogger(__name__)

DEFAULT_STORE = "ecdbench-results"
FORMAT = 1
MARKER = "store.json"


class Store:
    """One current record for each case, and for each experiment the cases that it asked for.

    Making the object touches no file. Reading a folder that is no store is an ``InputError``.
    """

    def __init__(self, path: str | os.PathLike[str] = DEFAULT_STORE) -> None:
        self.path = Path(path).expanduser().resolve()

    def create(self) -> None:
        """Make the store, unless it is there. One that cannot be written is an ``InputError``."""
        if not (self.path / MARKER).exists():
            try:
                _write(self.path / MARKER, json.dumps({"format": FORMAT}) + "\n")
            except InputError as fault:
                cause = getattr(fault.__cause__, "strerror", fault)
                raise InputError(f"cannot make the store {self.path}: {cause}") from None
        self.check()
        if not self.writable:
            raise InputError(
                f"cannot write to the store {self.path}; choose another with store=FOLDER, or work on a copy"
            )

    @property
    def writable(self) -> bool:
        folders = [self.path, *(self.path / name for name in ("records", "experiments", "cache", "hydra"))]
        return all(os.access(folder, os.W_OK) for folder in folders if folder.exists())

    def check(self) -> None:
        """Raise ``InputError`` unless this is a store that this release can read."""
        marker = self.path / MARKER
        try:
            found = int(json.loads(marker.read_bytes())["format"])
        except (FileNotFoundError, NotADirectoryError):
            raise InputError(f"there is no store at {self.path}; `ecdbench run` makes one") from None
        except (OSError, ValueError, KeyError, TypeError) as fault:
            raise InputError(f"cannot read {marker}: {fault}") from None
        if found > FORMAT:
            raise NewerFormat(
                f"{self.path} has format {found}, and this release reads up to {FORMAT}; upgrade ecdbench"
            )

    def write(self, record: Record) -> None:
        """Make ``record`` the current one of its case, and a part of its experiment.

        A result that it replaces is kept in ``superseded/``.
        """
        self.create()
        previous = self.read(record.case)
        if previous and previous.status.finished and previous.attempt != record.attempt:
            self.set_aside(previous)
        self.enrol(record.experiment, record.case)
        _write(self.record_path(record.case), record.to_json())

    def adopt(self, record: Record, experiments: Iterable[str]) -> Literal["added", "replaced", "kept"]:
        """Take in another store's record, as a part of ``experiments``. "kept" says that ours stays.

        Of two records of one run, an answer beats a failure, and then the later wins. A run on other content
        under the same path is another run.
        """
        self.create()
        own = self.twin(record)
        if own is None and self.record_path(record.case).exists() and record.files:
            record = replace(record, by_content=True).rekeyed()
        own = own or self.read(record.case)
        if own and own.attempt == record.attempt:
            added: dict[str, Any] = {
                "measures": record.measures | own.measures,
                "labels": record.labels | own.labels,
            }
            record = replace(in_place_of(own, record) if _reviewed_later(record, own) else own, **added)
            outcome: Literal["added", "replaced", "kept"] = "kept"
        elif own and precedence(own) >= precedence(record):
            self.set_aside(record)
            record, outcome = own, "kept"
        elif own:
            self.set_aside(own)
            # It takes the place of ours, where this store's commands and experiments look for it.
            record, outcome = in_place_of(own, record), "replaced"
        else:
            outcome = "added"
        if own is None or record.to_dict() != own.to_dict():
            _write(self.record_path(record.case), record.to_json())
        for experiment in experiments:
            self.enrol(experiment, record.case)
        if record.files:
            self._cases_by_content[record.content_case].add(record.case)
        return outcome

    def twin(self, record: Record) -> Record | None:
        """The best record of the same run on the same content, wherever its files lay."""
        cases = {record.case, *(self._cases_by_content[record.content_case] if record.files else ())}
        found = (self.read(case) for case in sorted(cases))
        twins = (each for each in found if each and each.content_case == record.content_case)
        return max(twins, key=self._standing, default=None)

    @cached_property
    def _cases_by_content(self) -> dict[str, set[str]]:
        cases = defaultdict(set)
        for case in self.cases():
            if (record := self.read(case, members=False)) and record.files:
                cases[record.content_case].add(case)
        return cases

    def _standing(self, record: Record) -> tuple[bool, str, str, int]:
        """Of one attempt under two paths, the copy that was written last has the latest measures."""
        return *precedence(record), self.record_path(record.case).stat().st_mtime_ns

    def set_aside(self, record: Record) -> None:
        path = self._superseded_path(record.case, record.attempt)
        if not path.exists():
            _write(path, record.to_json())

    def enrol(self, experiment: str, case: str) -> None:
        """Make a case a part of ``experiment``, whichever experiment ran it."""
        folder = self.experiment_folder(experiment)
        if not (folder / case).exists():
            with _writing(folder / case):
                (folder / case).touch()

    def read(self, case: str, *, members: bool = True) -> Record | None:
        """The current record of a case. A damaged one is reported and counts as missing."""
        return self._read(self.record_path(case), members)

    def attempt(self, case: str, attempt: str, *, members: bool = True) -> Record | None:
        """One attempt at a case, current or superseded."""
        current = self.read(case, members=members)
        if current and current.attempt == attempt:
            return current
        return self._read(self._superseded_path(case, attempt), members)

    def _read(self, path: Path, members: bool) -> Record | None:
        try:
            return Record.from_dict(json.loads(path.read_bytes()), members=members)
        except FileNotFoundError:
            return None
        except NewerFormat as fault:
            raise NewerFormat(f"cannot read {path}: {fault}") from None
        except OSError as fault:
            raise InputError(f"cannot read {path}: {fault.strerror}") from None
        except (ValueError, KeyError, TypeError, AttributeError) as fault:
            log.warning("%s is damaged and is left out (%s: %s)", path, type(fault).__name__, fault)
            return None

    def records(self, experiment: str | None = None, *, members: bool = True) -> list[Record]:
        """The current records, of the store or of one experiment, oldest first.

        Runs that differ only in where their files lay count once. ``members=False`` leaves out the chambers'
        members, which saves memory.
        """
        found = filter(None, (self.read(case, members=members) for case in self.cases(experiment)))
        best: dict[str, Record] = {}
        for record in found:
            rival = best.setdefault(record.content_case, record)
            if rival is not record:
                best[record.content_case] = max(rival, record, key=self._standing)
        return without_repeated(sorted(best.values(), key=lambda record: (record.started, record.attempt)))

    def cases(self, experiment: str | None = None) -> list[str]:
        """The cases that have a record, or those that one experiment asked for."""
        self.check()
        if experiment is None:
            return [path.stem for path in (self.path / "records").glob("*/[!.]*.json")]
        if experiment not in self.experiments():
            raise unknown_name("experiment", experiment, self.experiments())
        return [path.name for path in self.experiment_folder(experiment).glob("[!.]*")]

    def experiments(self) -> list[str]:
        """The names of the experiments, sorted."""
        self.check()
        return sorted(unquote(folder.name) for folder in (self.path / "experiments").glob("*/"))

    def record_path(self, case: str) -> Path:
        return self.path / "records" / case[:2] / f"{case}.json"

    def _superseded_path(self, case: str, attempt: str) -> Path:
        return self.path / "superseded" / f"{case}-{attempt}.json"

    def experiment_folder(self, experiment: str) -> Path:
        return self.path / "experiments" / quote(experiment, safe="").replace(".", "%2E")


def _reviewed_later(record: Record, other: Record) -> bool:
    """Of two copies of one attempt, whether a later release has brought the first up to date."""

    def stage(each: Record) -> tuple[bool, list[int]]:  # The first release recorded no packages.
        revisions = f"{each.code.get('evidence')} {each.code.get('scoring')}"
        return bool(each.packages), list(map(int, re.findall(r"\d+", revisions)))

    return stage(record) > stage(other)


def _write(path: Path, text: str) -> None:
    with _writing(path), atomic_path(path) as draft:
        draft.write_text(text, encoding="utf-8")


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as fault:
        raise InputError(f"cannot write {path}: {fault.strerror}") from fault

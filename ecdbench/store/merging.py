"""Joining stores, so that each run is there once and nothing is lost."""

import logging
import shutil
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

from ecdbench.core.errors import InputError
from ecdbench.core.text import listed, printable
from ecdbench.io.atomic import atomic_path
from ecdbench.store.experiments import take_wishes, trials_in
from ecdbench.store.record import Record
from ecdbench.store.store import MARKER, Store

log = logging.getLogger(__name__)


def merge(sources: Sequence[Store], into: Store) -> list[Counter[str]]:
    """Take each source's runs into ``into``, and count for each how they fared. Sources are only read."""
    for source in sources:
        source.check()
    if not (into.path / MARKER).exists() and any(into.path.glob("[!.]*")):
        raise InputError(f"{into.path} is neither a store nor empty; name a store, or a new folder")
    into.create()
    return [Counter() if source.path == into.path else _take(source, into) for source in sources]


def _take(source: Store, into: Store) -> Counter[str]:
    experiments = defaultdict(list)
    for name in source.experiments():
        for case in source.cases(name):
            experiments[case].append(name)
    ranked = {name: set(into.cases(name)) - trials_in(into, [name]) for name in into.experiments()}
    cases = {}
    outcomes: Counter[str] = Counter()
    edited: set[str] = set()
    for case in sorted(source.cases()):
        record = source.read(case)
        if record is None:  # It may yet be mended by hand.
            _copy(source.record_path(case), into.path / "superseded" / f"{case}-damaged.json")
            outcomes["damaged"] += 1
            continue
        own = into.twin(record)
        outcome = into.adopt(record, experiments[case] or [record.experiment])
        cases[case] = (into.twin(record) or record).case if record.files else case
        present = own and own.attempt == record.attempt
        outcomes["present" if present else outcome] += 1
        edited |= _edited(own, record) if own and not present else set()
    for name in source.experiments():
        take_wishes(source, into, name, cases, ranked.get(name, set()))
    for path in (*source.path.glob("superseded/*.json"), *source.path.glob("tunings/*.json")):
        _copy(path, into.path / path.relative_to(source.path))
    # The cache is the only copy of a network whose file or source stayed on the other machine.
    for path in (source.path / "cache" / "instances").glob("*.npz"):
        _copy(path, into.path / "cache" / "instances" / path.name)
    if edited:
        log.warning(
            "%s has runs of %s that %s has with other code or files; of each pair the later answer counts",
            *(source.path, printable(listed(sorted(edited))), into.path),
        )
    return outcomes


def _edited(first: Record, second: Record) -> set[str]:
    """The referee counts as a part of the detector. Where both had one network, its code does not count."""

    def made_by(run: Record, kind: str) -> tuple[object, ...]:
        return run.code.get(kind), run.reads.get(kind), kind == "detector" and run.code.get("referee")

    alike = first.instance and second.instance and first.instance.is_same(second.instance)
    kinds = first.components.keys() - ({"source", "opinions"} if alike else set())
    return {
        f"{kind}={first.components[kind].name}"
        for kind in kinds
        if made_by(first, kind) != made_by(second, kind)
    }


def _copy(path: Path, destination: Path) -> None:
    if destination.exists():
        return
    try:
        destination.parent.mkdir(parents=True, exist_ok=True)
        with atomic_path(destination) as draft:
            shutil.copyfile(path, draft)
    except OSError as fault:
        raise InputError(f"cannot copy {path} to {destination}: {fault.strerror}") from None

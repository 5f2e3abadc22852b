"""Inline components on their way to launchers' processes and workers."""

import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ecdbench.core.errors import InputError
from ecdbench.core.registry.adapters import class_for
from ecdbench.core.registry.entry import Entry
from ecdbench.core.registry.inline import InlineEntry
from ecdbench.core.registry.plugins import installed
from ecdbench.sweeps.fingerprints import Fingerprint


@dataclass(frozen=True, eq=False, kw_only=True)
class PackedEntry(InlineEntry):
    """An inline component as it was when its sweep began. Only the sweep's own process has the ``target``."""

    fingerprint: Fingerprint
    content: bytes = field(repr=False)
    search_path: tuple[str, ...] = field(repr=False)

    @classmethod
    def of(cls, entry: Entry) -> "PackedEntry":
        from ecdbench.sweeps.inline.digests import object_fingerprint
        from ecdbench.sweeps.inline.pickling import pickled

        try:
            fingerprint, content = object_fingerprint(entry.target), pickled(entry.target)
        except Exception as fault:
            raise InputError(
                f"{entry.label} cannot be sent to a worker: {fault}. Make that inside the {entry.kind}, "
                "or in a module that it imports"
            ) from fault
        folders = tuple(str(Path(folder).absolute()) for folder in sys.path)
        return cls(
            entry.kind,
            entry.name,
            entry.target,
            fingerprint=fingerprint,
            content=content,
            search_path=folders,
        )

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "component"} | {"target": None}

    def _load(self) -> Any:
        if self.target is not None:
            return super()._load()
        from ecdbench.sweeps.inline.pickling import unpickled

        # The modules beside a notebook are found as the notebook finds them.
        sys.path[:] = dict.fromkeys([*self.search_path, *sys.path])
        return class_for(self.kind, unpickled(self.content))


@dataclass(frozen=True)
class Shipment:
    """The inline components of a sweep. A process that unpickles it gains them, to load on first use."""

    entries: tuple[PackedEntry, ...] = ()

    @classmethod
    def current(cls) -> "Shipment":
        return cls(tuple(entry for entry in installed().inline.values() if isinstance(entry, PackedEntry)))

    def __reduce__(self) -> tuple[Any, ...]:
        return _received, (self.entries,)


def _received(entries: tuple[PackedEntry, ...]) -> Shipment:
    known = installed().inline
    for entry in entries:
        place = entry.kind, entry.name
        if getattr(known.get(place), "fingerprint", None) != entry.fingerprint:  # What is loaded stays warm.
            known[place] = entry
    return Shipment(entries)

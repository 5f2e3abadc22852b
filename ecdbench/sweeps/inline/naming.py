"""Names for the functions, classes and instances among a sweep's settings, since Hydra passes only names."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

import numpy as np
from hydra.core.config_store import ConfigStore

from ecdbench.core.errors import InputError, unknown_name
from ecdbench.core.kinds import RUN_KINDS
from ecdbench.core.registry.entry import Entry
from ecdbench.core.registry.inline import InlineEntry, chosen, is_inline, merged
from ecdbench.core.registry.plugins import installed
from ecdbench.store.plain import plain
from ecdbench.sweeps.inline.shipment import PackedEntry
from ecdbench.sweeps.planning.settings import literal

log = logging.getLogger(__name__)

KIND_OF_KEY = {**{kind: kind for kind in RUN_KINDS}, "measures": "measure"}


@contextmanager
def by_name(settings: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """``settings`` with a name in place of each object. The names hold until the block ends."""
    names = _Names(settings)
    try:
        yield {key: names.replacing(key, value) for key, value in settings.items()}
    finally:
        names.withdraw()


class _Names:
    def __init__(self, settings: Mapping[str, Any]) -> None:
        self._settings = settings
        self._entries: dict[tuple[str, str, str], Entry] = {}  # by kind, own name and fingerprint
        self._configs: list[tuple[str, str]] = []

    def replacing(self, key: str, value: Any) -> Any:
        kind = KIND_OF_KEY.get(key)
        if kind is None:
            if "." not in str(key) and any(map(is_inline, value if isinstance(value, list) else [value])):
                if key == "method":  # which is the word of `detect`
                    raise InputError("unknown setting 'method'; did you mean 'detector'?")
                raise unknown_name("kind of component", str(key), KIND_OF_KEY)
            return value
        if not isinstance(value, list | tuple | np.ndarray):
            return self._name(kind, value)
        names = [self._name(kind, each) for each in value]
        return names if kind in RUN_KINDS else tuple(names)  # All measures go to every run.

    def withdraw(self) -> None:
        for entry in self._entries.values():
            del installed().inline[entry.kind, entry.name]
        stored = ConfigStore.instance().repo
        for kind, name in self._configs:
            del stored[kind][f"{name}.yaml"]
            if not stored[kind]:
                del stored[kind]

    def _name(self, kind: str, value: Any) -> Any:
        if isinstance(value, str | Mapping | None):
            return value
        entry, fixed = chosen(kind, value, apart=kind in RUN_KINDS)
        if isinstance(entry, InlineEntry):
            entry = self._registered(PackedEntry.of(entry))
        if not fixed:
            return entry.name
        for name in fixed:
            given = self._settings.get(f"{kind}.{name}", [])
            for other in given if isinstance(given, list | range) else [given]:
                merged(entry, fixed, {name: other})
        # A config, such as a user would write. Its leading underscore keeps the name out of the reports.
        config = f"_{entry.name}_{len(self._configs) + 1}"
        values = {name: _literally(plain(value)) for name, value in fixed.items()}
        ConfigStore.instance().store(config, {"defaults": [entry.name, "_self_"], **values}, group=kind)
        self._configs.append((kind, config))
        return config

    def _registered(self, entry: PackedEntry) -> Entry:
        """Under its own name where that is free. Runs are stored by name, so two may never share one."""
        identity = entry.kind, entry.name, entry.fingerprint.current
        if identity not in self._entries:
            is_free = partial(installed().is_free, entry.kind)
            is_plugin = not is_free(entry.name) and (entry.kind, entry.name) not in installed().inline
            stem = f"my_{entry.name}" if is_plugin else entry.name
            variants = (stem if number == 1 else f"{stem}_{number}" for number in count(1))
            name = next(filter(is_free, variants))
            if name != entry.name:
                log.warning(
                    "%s %s is called %s too, so yours runs as %s; set its __name__ to choose another name",
                    "an installed" if is_plugin else "an earlier",
                    entry.kind,
                    entry.name,
                    name,
                )
            self._entries[identity] = installed().inline[entry.kind, name] = replace(entry, name=name)
        return self._entries[identity]


def _literally(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_literally, value))
    return literal(value) if isinstance(value, str) else value

"""Loading plugins, each on its own, so that a broken one stops no other."""

import logging
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from importlib.metadata import entry_points

import pluggy

from ecdbench.core.errors import InputError, origin, unknown_name
from ecdbench.core.kinds import KINDS
from ecdbench.core.registry import hooks
from ecdbench.core.registry.entry import Entry

log = logging.getLogger(__name__)

# What Hydra's override grammar reads as a name without quotes, and a file system without trouble.
VALID_NAME = re.compile(r"(?!(?i:null|true|false|inf|nan)$)[A-Za-z][A-Za-z0-9_-]*")
PARTS = ("scorer", "expander")


@dataclass(frozen=True)
class Failure:
    """A plugin that could not be loaded."""

    package: str
    reason: str


class Registry:
    """The components of a set of plugins, and the ``inline`` ones of the sweep that is under way."""

    def __init__(self) -> None:
        self.failures: list[Failure] = []
        self.inline: dict[tuple[str, str], Entry] = {}  # by kind and name
        self._entries: dict[str, dict[str, list[Entry]]] = {kind: {} for kind in KINDS}

    def add_installed(self) -> None:
        """Add every plugin in the ``ecdbench`` entry-point group."""
        for point in sorted(entry_points(group="ecdbench"), key=lambda point: point.value):
            metadata = point.dist.metadata if point.dist else None
            package, version = (metadata["Name"], metadata["Version"]) if metadata else (point.module, "")
            try:
                self.add(point.load(), package, version)
            except (Exception, SystemExit) as fault:
                self.failures.append(Failure(package, f"{type(fault).__name__}: {fault}{origin(fault)}"))
                log.warning(
                    "the plugin %s failed to load and is left out: %s", package, self.failures[-1].reason
                )

    def add(self, plugin: object, package: str, version: str = "") -> None:
        """Add all that the module or object ``plugin`` registers, or nothing if a hook fails."""
        manager = pluggy.PluginManager("ecdbench")
        manager.add_hookspecs(hooks)
        manager.register(plugin, package)
        manager.check_pending()
        found: list[Entry] = []

        def register(kind: str, name: str, component: type | str, *, fallback: bool = False) -> None:
            if not (isinstance(name, str) and VALID_NAME.fullmatch(name)):
                raise InputError(f"{name!r} is no valid {kind} name: use a word of letters, digits, _ or -")
            found.append(Entry(kind, name, component, package, version, fallback=fallback))

        for kind in KINDS:
            getattr(manager.hook, f"register_{kind}")(register=partial(register, kind))
        for entry in found:
            claims = [*self._entries[entry.kind].get(entry.name, ()), entry]
            self._entries[entry.kind][entry.name] = [each for each in claims if not each.fallback] or claims

    def names(self, kind: str) -> list[str]:
        """The names registered for ``kind``, sorted."""
        if kind not in KINDS:
            raise unknown_name("kind", kind, KINDS)
        return sorted({*self._entries[kind], *(name for own, name in self.inline if own == kind)})

    def is_free(self, kind: str, name: str) -> bool:
        """Whether no component has this name, but for one that would give it up."""
        claims = self._entries[kind].get(name, ())
        return (kind, name) not in self.inline and all(entry.fallback for entry in claims)

    def entry(self, kind: str, name: str) -> Entry:
        """The component ``name``. An unknown or contested name is an ``InputError``."""
        if (kind, name) in self.inline:
            return self.inline[kind, name]
        if name not in self.names(kind):
            if kind == "detector" and (part := next((k for k in PARTS if name in self._entries[k]), None)):
                raise InputError(
                    f"{name!r} is no detector: choose the detector seeded, and set {part}={name}"
                )
            raise unknown_name(kind, name, self.names(kind))
        first, *rivals = self._entries[kind][name]
        if rivals:
            packages = " and ".join(entry.package for entry in (first, *rivals))
            raise InputError(f"{packages} both register the {kind} {name!r}; uninstall or rename one")
        return first

    def entry_of(self, kind: str, component: type) -> Entry | None:
        """Under what a plugin has registered this class, if any has."""
        package = component.__module__.partition(".")[0]
        for entry, *rivals in self._entries[kind].values():
            module = (
                entry.target.partition(":")[0] if isinstance(entry.target, str) else entry.target.__module__
            )
            with suppress(InputError):
                if not rivals and module.partition(".")[0] == package and entry.component is component:
                    return entry
        return None


@cache
def installed() -> Registry:
    """The registry of this process, filled on first use because launchers' workers start empty."""
    registry = Registry()
    registry.add_installed()
    return registry

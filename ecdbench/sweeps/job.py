"""One combination of settings, which a job runs for each repetition."""

import os
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, cast

from ecdbench.core.components import Measure, Source
from ecdbench.core.errors import InputError, unknown_name
from ecdbench.core.kinds import RUN_KINDS
from ecdbench.core.model.problem import Problem
from ecdbench.core.parameters import parameters_of
from ecdbench.core.registry.entry import Entry
from ecdbench.core.registry.plugins import installed
from ecdbench.detection.setup import METHOD_KINDS, Choice, Setup
from ecdbench.store.plain import plain
from ecdbench.store.provenance import library_versions, this_machine
from ecdbench.store.record import Measured, Part, Record, Status
from ecdbench.store.store import Store
from ecdbench.sweeps.fingerprints import file_digest
from ecdbench.sweeps.options import Options
from ecdbench.sweeps.revisions import code_of, referee_code

NAME_KEY = "_name_"  # In a group's config, the component that it stands for.
LABEL_KEY = "_label_"  # There too, the name that the user gave that config.
INSTANCE_KINDS = ("source", "opinions")
FIRST_PROBLEM = ("max_spread", "min_extremism", "min_size", "max_size", "connected")
ROOT_KEYS = (*RUN_KINDS, *parameters_of(Options), "problem", "vars")


@dataclass(frozen=True)
class Job:
    """Checked, plain settings. ``parts`` holds the kinds in use; ``folder`` is the user's own.

    ``environment`` holds variables for the worker. It is never stored, since it may hold secrets.
    """

    parts: dict[str, Part]
    problem: dict[str, Any]
    options: Options
    folder: Path
    labels: dict[str, str] = field(default_factory=dict)
    environment: dict[str, str] = field(default_factory=dict, repr=False)

    @classmethod
    def from_config(cls, config: Mapping[str, Any], folder: Path) -> "Job":
        """Check a resolved config. A component is given only the settings that it has a parameter for."""
        for key in config:
            if key not in ROOT_KEYS:
                raise unknown_name("setting", str(key), ROOT_KEYS)
        for group in (*RUN_KINDS, "problem"):
            if not isinstance(config.get(group), Mapping) or (
                group in RUN_KINDS and NAME_KEY not in config[group]
            ):
                raise InputError(f"the config has no usable {group}: {config.get(group)!r}")
        entries = {kind: installed().entry(kind, config[kind][NAME_KEY]) for kind in RUN_KINDS}
        given = {
            kind: {name: value for name, value in config[kind].items() if name in entry.parameters}
            for kind, entry in entries.items()
        }
        settings = {kind: entries[kind].name for kind in METHOD_KINDS}
        for group in (*METHOD_KINDS, "problem"):
            settings |= {f"{group}.{name}": value for name, value in given.get(group, config[group]).items()}
        setup = Setup.from_settings(settings)
        options = Options(**{name: config[name] for name in parameters_of(Options) if name in config})
        home = Store(folder / options.store.expanduser()).path.parent
        parts = {
            kind: Part(entries[kind].name, _stored(entries[kind], given[kind], folder, home))
            for kind in (*INSTANCE_KINDS, *setup.choices)
        }
        labels = {kind: str(config[kind][LABEL_KEY]) for kind in parts if config[kind].get(LABEL_KEY)}
        return cls(parts, _stored_problem(setup.problem), options, folder, labels)

    @cached_property
    def store(self) -> Store:
        return Store(self.folder / self.options.store.expanduser())

    def entry(self, kind: str) -> Entry:
        return installed().entry(kind, self.parts[kind].name)

    def values(self, kind: str) -> dict[str, Any]:
        """The parameters of a component, in their own types and with whole paths."""
        values = self.entry(kind).complete(self.parts[kind].params)
        return {name: _map_paths(self.store.path.parent.joinpath, value) for name, value in values.items()}

    def build(self, kind: str) -> Any:
        """A new component, without its slots filled."""
        return self.entry(kind).build(self.values(kind))

    def setup(self) -> Setup:
        kinds = [kind for kind in METHOD_KINDS if kind in self.parts]
        choices = {kind: Choice(self.parts[kind].name, self.values(kind)) for kind in kinds}
        return Setup(choices, Problem(**self.problem))

    def named_paths(self, kind: str) -> list[Path]:
        """The paths among a component's parameters."""
        found: list[Path] = []
        _map_paths(found.append, list(self.values(kind).values()))
        return found

    def files(self, kinds: Collection[str]) -> list[Path]:
        """What the source lists, and every file that a parameter of these kinds names."""
        named = [path for kind in kinds for path in self.named_paths(kind) if path.is_file()]
        return list(dict.fromkeys(self.source_files + named))

    @property
    def path_is_network(self) -> bool:
        return getattr(self.entry("source").component, "path_is_network", False)

    @cached_property
    def source_files(self) -> list[Path]:
        if getattr(self.entry("source").component, "files", Source.files) is Source.files:
            return []
        try:
            return [self.folder / path for path in self.build("source").files()]
        except InputError:
            raise
        except Exception:  # A faulty source fails again in its run, which records why.
            return []

    def blank_records(self) -> list[Record]:
        """For each repetition, a record of all that is known before the run."""
        code = {kind: code_of(self.entry(kind)) for kind in self.parts}
        inputs = {str(path): file_digest(path) for path in self.files(self.parts)}
        packages = {self.entry(kind).package: self.entry(kind).version for kind in self.parts}
        added = (
            f"{kind}.{name}"
            for kind, part in self.parts.items()
            for name in part.params
            if self.entry(kind).parameters[name].added
        )
        shared: dict[str, Any] = {
            "experiment": self.options.name,
            "seed": self.options.seed,
            "components": self.parts,
            "problem": self.problem,
            "top": self.options.top,
            "null_model": self.options.null_model,
            "added": (*added, *(f"problem.{name}" for name in self.problem if name not in FIRST_PROBLEM)),
            "labels": self.labels,
            "timeout": self.options.method_seconds,
            "memory_limit": self.options.memory_bytes,
            "versions": library_versions() | packages,
            "machine": this_machine(),
            "packages": {kind: self.entry(kind).package for kind in self.parts},
            "code": {kind: code[kind].current for kind in code} | referee_code(self.options.top),
            "former_code": {kind: code[kind].released for kind in code if code[kind].released},
            "inputs": inputs,
            "status": Status.CRASH,  # until the run says otherwise
            "measures": _blank_measures(self.options.measures),
        }
        return [Record(key="", repetition=number, **shared).rekeyed() for number in range(self.options.runs)]


def _blank_measures(names: Sequence[str]) -> dict[str, Measured]:
    blanks = {}
    for name in installed().names("measure") if "all" in names else names:
        entry = installed().entry("measure", name)
        measure = cast(type[Measure], entry.component)
        entry.complete({})  # A sweep takes a measure at its defaults.
        blanks[name] = Measured(of=measure.of, code=code_of(entry).current, stronger=measure.stronger)
    return blanks


def _stored_problem(problem: Problem) -> dict[str, Any]:
    """A field that came after the first release is left out at its default, so that it renames no run."""
    values, usual = plain(asdict(problem)), plain(asdict(type(problem)()))
    return {name: value for name, value in values.items() if name in FIRST_PROBLEM or value != usual[name]}


def _stored(entry: Entry, given: Mapping[str, Any], folder: Path, home: Path) -> dict[str, Any]:
    """The parameters as a record holds them. A path below ``home`` is relative, so a project can move.

    A parameter that is marked as added is left out at its default, so that earlier runs keep their names.
    """

    def portable(path: Path) -> Path:
        whole = Path(os.path.normpath(folder / path.expanduser()))
        return whole.relative_to(home) if whole.is_relative_to(home) else whole

    stored = {}
    for name, value in entry.complete(given).items():
        known = entry.parameters[name]
        if known.added and value == known.accept(known.default, name):
            continue
        # What has no plain form, such as a function, is a default: the code's fingerprint covers it.
        with suppress(TypeError):
            stored[name] = plain(_map_paths(portable, value))
    return stored


def _map_paths(function: Callable[[Path], Any], value: Any) -> Any:
    if type(value) in (list, tuple):
        return type(value)(_map_paths(function, item) for item in value)
    return function(value) if isinstance(value, Path) else value

"""Runs in groups of equal settings and code, with those settings made comparable and readable.

Records of different ages and machines spell one setting in several ways. Here a parameter that a record
lacks gets its default, a file gets one path, and a config or a file stands under its own name.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from contextlib import suppress
from dataclasses import MISSING, dataclass
from functools import cache

from ecdbench.analysis.labels import short_paths
from ecdbench.analysis.settings import DATA, GOAL, METHOD, Settings, hashable, identity, section
from ecdbench.analysis.versions import Ages, code_ages
from ecdbench.core.errors import InputError
from ecdbench.core.model.problem import Problem
from ecdbench.core.parameters import parameters_of
from ecdbench.core.registry.plugins import installed
from ecdbench.store.plain import plain
from ecdbench.store.record import Record

UNKNOWN_DEFAULT = "default"


@dataclass(frozen=True, eq=False)
class Combination:
    """The runs of one combination of settings under one version of the code, the latest first."""

    data: Settings
    goal: Settings
    method: Settings
    ages: Ages
    records: list[Record]


def combinations_of(records: Iterable[Record]) -> list[Combination]:
    """The latest first."""
    found = defaultdict(list)
    for run in sorted(records, key=lambda run: run.started, reverse=True):
        found[repr((run.settings, run.code, run.labels, run.inputs, run.reads, run.packages))].append(run)
    groups = list(found.values())
    latest = [group[0] for group in groups]
    settings = [section(run.settings, (*DATA, *GOAL, *METHOD)) for run in latest]
    _fill_in_defaults(settings)
    _give_files_one_path(settings, latest)
    _name_configs(settings, latest)
    _name_files(settings)
    return [
        Combination(section(own, DATA), section(own, GOAL), section(own, METHOD), ages, group)
        for own, ages, group in zip(settings, code_ages(groups), groups, strict=True)
    ]


def _fill_in_defaults(everything: list[Settings]) -> None:
    """Where another run of the same component has the parameter."""
    parameters = defaultdict(set)
    for settings in everything:
        for key in settings:
            kind, _, name = key.partition(".")
            if name:
                parameters[kind, settings.get(kind)].add(name)
    default = cache(_default)
    for settings in everything:
        for kind in (*DATA, *GOAL, *METHOD):
            for name in parameters.get((kind, settings.get(kind)), ()):
                if f"{kind}.{name}" not in settings:
                    settings[f"{kind}.{name}"] = default(kind, settings.get(kind), name)


def _default(kind: str, component: Hashable, name: str) -> Hashable:
    try:
        known = (
            parameters_of(Problem)
            if kind == "problem"
            else installed().entry(kind, str(component)).parameters
        )
        return UNKNOWN_DEFAULT if known[name].default is MISSING else hashable(plain(known[name].default))
    except (InputError, KeyError, TypeError):  # The plugin is gone, or has lost the parameter.
        return UNKNOWN_DEFAULT


def _give_files_one_path(everything: list[Settings], runs: list[Record]) -> None:
    """A file's latest. Where stores were merged, a path may stand for two files, and its content is added."""
    contents = defaultdict(set)
    for settings, run in zip(everything, runs, strict=True):
        for key, content in run.files.items():
            contents[settings[key]].add(content)
    paths: dict[str, Hashable] = {}
    for settings, run in zip(everything, runs, strict=True):
        for key, content in run.files.items():
            is_contested = run.by_content and len(contents[settings[key]]) > 1
            path = f"{settings[key]} ({content[:6]})" if is_contested else settings[key]
            settings[key] = paths.setdefault(content, path)


def _name_configs(everything: list[Settings], runs: list[Record]) -> None:
    """A config's latest name holds for every run with its settings, whichever way they were given.

    Two datasets may share a source, and differ in their opinions or null model. Each keeps its own name.
    """
    for kind in {kind for run in runs for kind in run.labels}:
        scopes = (DATA if kind in DATA else (kind,), (kind,))
        keys = [[identity(section(settings, scope)) for scope in scopes] for settings in everything]
        named = [(own, run.labels[kind]) for own, run in zip(keys, runs, strict=True) if kind in run.labels]
        names = {key: name for own, name in reversed(named) for key in own}
        for settings, (narrow, wide) in zip(everything, keys, strict=True):
            if wide in names and kind in settings:
                settings[kind] = names.get(narrow, names[wide])


def _is_named_by_path(source: Hashable) -> bool:
    with suppress(InputError):  # It is a config's name, or the plugin is gone.
        return getattr(installed().entry("source", str(source)).component, "path_is_network", False)
    return False


def _name_files(everything: list[Settings]) -> None:
    files = [one for one in everything if one.get("source.path") and _is_named_by_path(one["source"])]
    names = short_paths(str(settings["source.path"]) for settings in files)
    for settings in files:
        settings["source"] = names[str(settings["source.path"])]

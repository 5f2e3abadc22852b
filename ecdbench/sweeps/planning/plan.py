"""Every job of a sweep, composed and checked before the first one runs."""

import itertools
import logging
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from hydra.core.override_parser.types import Override
from omegaconf import DictConfig

from ecdbench.core.errors import InputError, unknown_name
from ecdbench.core.kinds import RUN_KINDS
from ecdbench.core.model.problem import Problem
from ecdbench.core.parameters import parameters_of
from ecdbench.core.registry.plugins import installed
from ecdbench.store.record import Record
from ecdbench.sweeps.job import LABEL_KEY, NAME_KEY, Job
from ecdbench.sweeps.planning.axes import Axis
from ecdbench.sweeps.planning.composer import Composer, is_multirun
from ecdbench.sweeps.planning.notices import notices
from ecdbench.sweeps.planning.patterns import matches, pattern_for
from ecdbench.sweeps.planning.settings import literal, spelled

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class PlannedJob:
    """A job, the overrides from which the launcher composes it, and a blank record for each of its runs."""

    job: Job
    overrides: list[str]
    records: list[Record]


class Plan:
    """The distinct ``jobs`` of a sweep. ``left_out`` names the swept components that fail to import.

    A parameter goes to those components of its kind that have it, so one sweep can mix methods.
    """

    def __init__(self, composer: Composer, master: DictConfig, axes: Sequence[Axis], folder: Path) -> None:
        self.left_out: list[str] = []
        self._composer, self._master, self._folder = composer, master, folder
        self._chosen: dict[str, dict[str, None]] = defaultdict(dict)  # by kind, the names in the sweep
        self._set_in_configs: set[str] = set()
        self._same: dict[str, None] = {}
        self.axes = [self._without_broken(axis) for axis in axes]
        self.jobs = self.jobs_of(self.axes)
        typed = {axis.key for axis in axes if axis.typed}
        for key in sorted(self._set_in_configs | {axis.key for axis in axes}):
            self._check_parameter(key, typed=key in typed)
        for notice in [*notices(axes, [planned.job for planned in self.jobs]), *self._same]:
            log.warning("%s", notice)

    def jobs_of(self, axes: Sequence[Axis]) -> list[PlannedJob]:
        distinct: dict[object, PlannedJob] = {}
        for points in itertools.product(*(axis.points for axis in axes)):
            for planned in self._plan(self._applicable(points)):
                first = distinct.setdefault((planned.records[0].combination, planned.job.options), planned)
                self._note_same(first.job, planned.job)
        return list(distinct.values())

    def _without_broken(self, axis: Axis) -> Axis:
        if axis.key not in RUN_KINDS or not axis.chooses or len(axis.points) == 1:
            return axis
        usable = []
        for point in axis.points:
            registered = point.value() in installed().names(axis.key)
            entry = installed().entry(axis.key, str(point.value())) if registered else None
            try:
                if entry:
                    entry.component  # noqa: B018 - imports it
                usable.append(point)
            except InputError as fault:
                log.warning("%s; it is left out", fault)
                self.left_out.append(str(point.input_line))
        if not usable:
            raise InputError(f"no chosen {axis.key} can be loaded")
        return replace(axis, points=usable)

    def _applicable(self, points: Sequence[Override]) -> list[str]:
        """The overrides of one combination, without the parameters that its components lack."""
        chooses = self._composer.loader.chooses
        lines = [str(point.input_line) for point in points if chooses(point)]
        names = self._composer.component_names(self._master, lines)
        for kind, name in names.items():
            self._chosen[kind][name] = None
        for point in itertools.filterfalse(chooses, points):
            group, parameter = _split(point.key_or_group)
            if group == "problem" and parameter and parameter not in parameters_of(Problem):
                raise unknown_name("problem parameter", parameter, parameters_of(Problem))
            if group not in names or not parameter or parameter in _parameters(group, [names[group]]):
                lines.append(str(point.input_line))
        return lines

    def _plan(self, lines: list[str], *, expand: bool = True) -> Iterator[PlannedJob]:
        """The job of these overrides, or one for each network where the source's paths are patterns."""
        config = self._composer.job_config(self._master, lines)
        job = replace(Job.from_config(config.settings, self._folder), environment=config.environment)
        self._set_in_configs |= {
            f"{kind}.{name}"
            for kind in RUN_KINDS
            for name in config.settings[kind]
            if name not in (NAME_KEY, LABEL_KEY)
        }
        named = job.named_paths("source")
        absent = [path for path in job.source_files if path in named and not path.exists()]
        if expand and (patterns := self._patterns(job, config.settings["source"], absent)):
            for network in self._networks(patterns):
                others = [line for line in lines if line.lstrip("+").partition("=")[0] not in patterns]
                yield from self._plan(others + network, expand=False)
        elif absent:
            raise InputError(f"there is no file {absent[0]}")
        else:
            yield PlannedJob(job, lines, job.blank_records())

    def _patterns(self, job: Job, written: Mapping[str, Any], absent: Sequence[Path]) -> dict[str, str]:
        """By key. A folder is one only for ``file``, since a plugin's source may read a folder itself."""
        values, texts, patterns = _flat(job.values("source")), _flat(written), {}
        for path in job.source_files:
            for name in (name for name, value in values.items() if isinstance(value, Path) and value == path):
                key, text = f"source.{name}", str(texts.get(name))
                if path in absent and "*" in text:
                    patterns[key] = text
                elif job.path_is_network and path.is_dir():
                    patterns[key] = pattern_for(key, text, self._folder)
        return patterns

    def _networks(self, patterns: dict[str, str]) -> Iterator[list[str]]:
        found = matches(patterns, self._folder)
        if len(found) > 1 and not is_multirun(self._master):
            raise InputError(f"{next(iter(patterns))} matches {len(found):,} files: add -m to sweep them")
        for match in found:
            values = {**match.paths, f"++source.{LABEL_KEY}": match.label}
            yield [f"{key}={spelled(literal(text), key)}" for key, text in values.items()]

    def _note_same(self, kept: Job, dropped: Job) -> None:
        for kind, part in kept.parts.items():
            first, second = (job.labels.get(kind, part.name) for job in (kept, dropped))
            if first != second:
                self._same[f"{kind}={second} has the settings of {first}, so it runs once, as {first}"] = None

    def _check_parameter(self, key: str, *, typed: bool) -> None:
        """A typed parameter must suit a component of this sweep, and a preset's some installed one."""
        kind, parameter = _split(key)
        known = _parameters(kind, self._chosen[kind]) if kind in RUN_KINDS else set()
        if kind not in RUN_KINDS or not parameter or parameter in known:
            return
        if typed or not any(parameter in _parameters(kind, [name]) for name in installed().names(kind)):
            raise unknown_name(f"{kind}={','.join(self._chosen[kind])} parameter", parameter, known)


def _flat(values: Mapping[str, Any]) -> dict[str, Any]:
    """Each item of a list under the key that overrides it, such as ``sides.0``."""
    flat = {}
    for name, value in values.items():
        is_list = isinstance(value, list | tuple)
        flat.update(
            {f"{name}.{place}": item for place, item in enumerate(value)} if is_list else {name: value}
        )
    return flat


def _split(key: str) -> tuple[str, str]:
    """``scorer.closed`` as its group and its parameter."""
    group, parameter, *_ = [*key.split("."), ""]
    return group, parameter


def _parameters(kind: str, names: Iterable[str]) -> set[str]:
    found: set[str] = set()
    for name in names:
        with suppress(InputError):
            found |= set(installed().entry(kind, name).parameters)
    return found

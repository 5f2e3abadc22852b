"""What a sweep does that its author may not expect."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from ecdbench.core.kinds import RUN_KINDS
from ecdbench.core.text import printable
from ecdbench.sweeps.job import Job
from ecdbench.sweeps.planning.axes import Axis

_OPINIONS = re.compile(r"(?<![a-z])(opinions?|leanings?)\.", re.IGNORECASE)


def notices(axes: Sequence[Axis], jobs: Sequence[Job]) -> list[str]:
    unused = (_unused(axis, jobs) for axis in axes if axis.typed and axis.root in RUN_KINDS)
    return list(dict.fromkeys([*filter(None, unused), *_crossings(jobs), *_opinions_as_graphs(jobs)]))


def _unused(axis: Axis, jobs: Sequence[Job]) -> str | None:
    kind, parameter, *_ = [*axis.key.split("."), ""]
    if idle := dict.fromkeys(job.parts["detector"].name for job in jobs if kind not in job.parts):
        return f"detector={','.join(idle)} uses no {kind}, so it ignores the {kind} settings and runs once"
    entries = {job.parts[kind].name: job.entry(kind) for job in jobs}
    lacking = [name for name, entry in entries.items() if parameter not in entry.parameters]
    if parameter and lacking:
        return f"{kind}={','.join(lacking)} has no {parameter}, so it runs once, without {axis.key}"
    return None


def _opinions_as_graphs(jobs: Sequence[Job]) -> Iterator[str]:
    """A folder or a pattern catches them easily, and two columns of whole numbers read as edges."""
    paths = {str(job.parts["source"].params["path"]) for job in jobs if job.path_is_network}
    if len(paths) > 1 and (suspects := sorted(path for path in paths if _OPINIONS.search(Path(path).name))):
        yield printable(
            f"{suspects[0]} is taken for a graph. If it holds opinions, use two patterns, as in "
            "'source.path=nets/*.csv' 'source.opinions=nets/*_opinions.csv'"
        )


def _crossings(jobs: Sequence[Job]) -> Iterator[str]:
    """Two lists of a source's files are mostly meant as pairs, and Hydra runs each with each."""
    pairs: dict[tuple[str, str], set[tuple[str, str]]] = defaultdict(set)
    for job in {repr(job.parts["source"]): job for job in jobs}.values():
        paths = job.named_paths("source")
        files = {name: str(value) for name, value in job.values("source").items() if value in paths}
        for first, second in itertools.combinations(files, 2):
            pairs[first, second].add((files[first], files[second]))
    for (first, second), used in pairs.items():
        partners: dict[str, set[str]] = defaultdict(set)
        for one, other in used:
            partners[one].add(other)
        if any(len(these & those) > 1 for these, those in itertools.combinations(partners.values(), 2)):
            names = [Path(path).name for path in min(used)]
            yield (
                f"source.{first} and source.{second} cross: each file of one runs with each of the other. "
                f"To pair them, use two folders or patterns, as in 'source.{first}=nets/*/{names[0]}' "
                f"'source.{second}=nets/*/{names[1]}'"
            )

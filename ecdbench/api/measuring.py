"""``measure``: is this network polarised?"""

import logging
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from ecdbench.core.components import Measure
from ecdbench.core.errors import InputError, unknown_name
from ecdbench.core.parameters import parameter, parameters_of
from ecdbench.core.registry.entry import Entry
from ecdbench.core.registry.inline import chosen, is_inline, merged
from ecdbench.core.registry.plugins import installed
from ecdbench.detection.polarisation import CUSTOMARY, Named, Polarisation, polarisation_of
from ecdbench.io.readers.loading import read_network
from ecdbench.io.readers.options import ReadOptions

log = logging.getLogger(__name__)


@dataclass
class _Counts:
    shuffles: int | None = parameter(None, "", at_least=0)
    seed: int = parameter(0, "", at_least=0)


def measure(
    graph: Any,
    opinions: Any = None,
    measures: Any = None,
    *,
    shuffles: int | None = None,
    seed: int = 0,
    settings: Mapping[str, Any] | None = None,
    **options: Any,
) -> Polarisation:
    """Say whether a network is polarised, with each measure beside what shuffled opinions give.

    >>> import networkx
    >>> club = measure(networkx.karate_club_graph(), "club")
    >>> club.verdict
    'This network is strongly polarised: its two sides largely keep to themselves.'
    >>> figure = club.measures["assortativity"]
    >>> round(figure.value, 2), abs(figure.chance) < 0.1, figure.p_value
    (0.72, True, 0.01)

    Args:
        graph: As for :func:`detect`.
        opinions: As for :func:`detect`.
        measures: Names, functions of ``(network, rng)``, or :class:`Measure` classes or instances. The
            default is every installed measure of a network.
        shuffles: The number of shuffles. The default is 99, or fewer on a large network. With 0, the values
            stand alone.
        seed: The seed of all randomness.
        settings: The measures' parameters, as in ``{"rwc.hubs": 5}``.
        **options: The fields of :class:`ReadOptions`.

    Returns:
        The verdict and the measures.
    """
    counts, read_fields = parameters_of(_Counts), parameters_of(ReadOptions)
    shuffles, seed = counts["shuffles"].accept(shuffles, "shuffles"), counts["seed"].accept(seed, "seed")
    for name in options.keys() - read_fields.keys():
        raise unknown_name("option", name, [*read_fields, *counts, "measures", "settings"])
    named = named_measures(measures, settings or {})
    network = read_network(graph, opinions, ReadOptions(**options))
    with _progress() as advance:
        return polarisation_of(network, named, shuffles=shuffles, seed=seed, advance=advance)


def named_measures(measures: Any, settings: Mapping[str, Any]) -> list[Named]:
    """Built before any file is read, so that a mistake costs no wait."""
    own: dict[str, dict[str, Any]] = {}
    for key, value in settings.items():
        name, dot, field = key.partition(".")
        if not dot:
            raise InputError(f"name a parameter with its measure, as in rwc.hubs, not as {key!r}")
        own.setdefault(name, {})[field] = value
    if measures is None:
        measures = _usable_names(own)
    elif isinstance(measures, str):
        measures = [name.strip() for name in measures.split(",")]
    named: dict[str, Named] = {}
    for each in measures if isinstance(measures, Iterable) else [measures]:
        entry, fixed = chosen("measure", each)
        if not _is_of_network(entry):
            hint = (
                "name its first argument network, or set of = 'network'"
                if is_inline(each)
                else "a sweep records it"
            )
            raise InputError(f"{entry.name} is a measure of a chamber, not of a network; {hint}")
        if entry.name in named:
            raise InputError(f"two of the measures are called {entry.name}")
        named[entry.name] = Named.of(entry, merged(entry, fixed, own.pop(entry.name, {})))
    for name in own:
        raise InputError(
            f"a parameter is set for {name!r}, which is not among the measures: {', '.join(named)}"
        )
    return list(named.values())


def _usable_names(settings: Mapping[str, Mapping[str, Any]]) -> Iterator[str]:
    """The customary measures first. A plugin's that is broken, or lacks a parameter, stops no other."""
    for name in dict.fromkeys([*CUSTOMARY, *installed().names("measure")]):
        try:
            entry = installed().entry("measure", name)
            if name in settings or (_is_of_network(entry) and entry.build({})):
                yield name
        except InputError as fault:
            log.warning("%s; it is left out", fault)


def _is_of_network(entry: Entry) -> bool:
    return issubclass(entry.component, Measure) and entry.component.of == "network"


@contextmanager
def _progress() -> Iterator[Callable[[int], None]]:
    if not sys.stderr.isatty():
        yield lambda total: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as progress:
        task = progress.add_task("measures and shuffles", total=None)
        yield lambda total: progress.update(task, total=total, advance=1)

"""``detect`` and ``evaluate``: the analyst's two functions."""

import logging
import sys
import time
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ecdbench.api.detection import Detection
from ecdbench.core.errors import InputError, unknown_name
from ecdbench.core.model.chamber import Chamber
from ecdbench.core.model.problem import Problem
from ecdbench.core.parameters import parameter, parameters_of
from ecdbench.detection.randomness import generator
from ecdbench.detection.search import Top, search
from ecdbench.detection.setup import Setup
from ecdbench.detection.significance import significance_of
from ecdbench.detection.warm_up import warm_up
from ecdbench.io.readers.loading import read_network, read_with_members
from ecdbench.io.readers.options import ReadOptions

log = logging.getLogger(__name__)


class _Unchosen(str):
    """The default method's name, told apart from the same name when a caller gives it."""


DEFAULT_METHOD, METHOD_FOR_ALL = _Unchosen("anneal"), "census"


@dataclass
class _Counts:
    top: int = parameter(1, "", at_least=1)
    seed: int = parameter(0, "", at_least=0)
    significance: int = parameter(0, "", at_least=0)

    def __post_init__(self) -> None:
        for name, field in parameters_of(_Counts).items():
            setattr(self, name, field.accept(getattr(self, name), name))


def detect(
    graph: Any,
    opinions: Any = None,
    method: Any = DEFAULT_METHOD,
    *,
    top: Top = 1,
    seed: int = 0,
    significance: int = 0,
    settings: Mapping[str, Any] | None = None,
    **options: Any,
) -> Detection:
    """Find the echo chambers of one network, as ``ecdbench detect`` does.

    >>> import networkx
    >>> club = networkx.karate_club_graph()
    >>> best = detect(club, "club", method="jecho", min_size=5).chambers[0]
    >>> {club.nodes[member]["club"] for member in best.members}, round(best.isolation, 3)
    ({'Mr. Hi'}, 0.152)

    Args:
        graph: A path, a networkx or igraph graph, a matrix or a table of edges, as for :func:`read_network`.
            It may also be a :class:`Network`.
        opinions: A path, a table, a mapping, an array or the name of a node attribute.
        method: A detector's name, a function of ``(task, rng)``, or a :class:`Detector`. The default is
            ``anneal``, and ``census`` with ``top="all"``.
        top: The number of disjoint sets to find, the most isolated first. ``"all"`` seeks every group that is
            beyond chance, and the chamber at its core.
        seed: The seed of all randomness.
        significance: The number of shuffles of the opinions on which the search is repeated, for a p-value.
        settings: Components and their parameters by the names that ``ecdbench run`` uses, as in ``{"refiner":
            "anneal", "refiner.effort": 2}``.
        **options: The fields of :class:`Problem` and of :class:`ReadOptions`.

    Returns:
        The groups and the chambers.

    Raises:
        InputError: If the input or an option is bad.
        Skipped: If the method declines the network.
    """
    wants_all = str(top).lower() == "all"
    counts = _Counts(1 if wants_all else top, seed, significance)  # type: ignore[arg-type]
    top = "all" if wants_all else counts.top
    if method is DEFAULT_METHOD:
        method = METHOD_FOR_ALL if wants_all else str(method)
    setup, read_options = interpret(method, settings or {}, options)
    method = setup.choices["detector"].name
    if setup.unused:
        log.warning("%s does not use %s; the method seeded does", method, ", ".join(setup.unused))
    start = time.perf_counter()
    network = read_network(graph, opinions, read_options)
    load_seconds = time.perf_counter() - start

    warm_up(setup, directed=network.graph.directed, features=network.features)
    outcome = search(network, setup, generator(counts.seed, 0, "method"), top)
    test = None
    if counts.significance and outcome.chambers:
        shuffles = _with_progress(range(counts.significance))
        test = significance_of(outcome, network, setup, seed=counts.seed, top=top, shuffles=shuffles)
    return Detection(
        method=method,
        top=top,
        chambers=outcome.chambers,
        groups=outcome.groups,
        nearest_miss=outcome.nearest_miss,
        significance=test,
        notes=outcome.notes,
        withheld=outcome.withheld,
        load_seconds=load_seconds,
        detect_seconds=outcome.seconds,
        task=setup.task(network),
    )


def evaluate(
    graph: Any,
    opinions: Any,
    members: Iterable[Hashable],
    *,
    settings: Mapping[str, Any] | None = None,
    **options: Any,
) -> Chamber:
    """Judge any set of nodes, and test it against chance.

    >>> import networkx
    >>> candidate = evaluate(networkx.path_graph(4), [1, 1, -1, -1], [0, 1])
    >>> candidate.isolation, candidate.valid, str(candidate.misses[0])
    (0.5, False, 'its size, 2, is below min_size = 10')

    Args:
        graph: As for :func:`detect`.
        opinions: As for :func:`detect`.
        members: The ids of the set, or a mask such as ``x > 0`` that lines up as an array of opinions does. A
            boolean Series goes by its index.
        settings: The metrics, as in ``{"homogeneity": "mad"}``.
        **options: The fields of :class:`Problem` and of :class:`ReadOptions`.

    Returns:
        The set with its measurements, its evidence, and the conditions that it misses.
    """
    setup, read_options = interpret("seeded", settings or {}, options)
    network, chosen = read_with_members(graph, opinions, members, read_options)
    nodes = set(chosen.tolist())
    if not nodes:
        raise InputError("members is empty; name at least one node")
    task = setup.task(network)
    return task.test_chance(task.judge(nodes))


def interpret(method: Any, settings: Mapping[str, Any], options: dict[str, Any]) -> tuple[Setup, ReadOptions]:
    """Check everything that can be checked before a file is read."""
    problem_fields, read_fields = parameters_of(Problem), parameters_of(ReadOptions)
    for name in options.keys() - problem_fields.keys() - read_fields.keys():
        raise unknown_name("option", name, [*problem_fields, *read_fields])
    named = {"detector": method} | {
        f"problem.{name}": options[name] for name in problem_fields if name in options
    }
    for key in named.keys() & settings.keys():
        if str(named[key]).lower() != str(settings[key]).lower():
            raise InputError(f"{key} is set to both {named[key]} and {settings[key]}")
    setup = Setup.from_settings({**settings, **named})
    setup.build()  # A component checks its parameters against each other when it is built.
    return setup, ReadOptions(**{name: options[name] for name in read_fields if name in options})


def _with_progress(shuffles: range) -> Iterable[int]:
    if not sys.stderr.isatty():
        return shuffles
    from rich.console import Console
    from rich.progress import track

    return track(shuffles, "shuffles", console=Console(stderr=True), transient=True)

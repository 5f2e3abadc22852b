"""From a series to its timelines: search, carry and match."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from ecdbench.core.compute import thread_map
from ecdbench.core.model.arrays import Nodes
from ecdbench.core.model.network import Network
from ecdbench.core.model.series import Series
from ecdbench.core.model.spaces import Categories, Topics
from ecdbench.core.referee.task import LEAST_EVIDENCE
from ecdbench.core.referee.timelines import OUTSIDE, UNSEEN, Change, matched, overlaps
from ecdbench.detection.search import search
from ecdbench.detection.series.carrying import PASSES, Carrier
from ecdbench.detection.series.windows import pooled, usual_width, windows
from ecdbench.detection.setup import DEFAULTS, Setup

# Each search has threads and memory of its own.
MOST_AT_ONCE = 4


@dataclass(frozen=True)
class Followed:
    """The timeline of each node in each period, as labels, and the events.

    ``evidence`` has paid for the number of networks that were ``searched``.
    """

    timelines: list[Nodes]
    probabilities: list[np.ndarray | None]
    changes: list[Change]
    evidence: dict[int, float]
    gradual: dict[int, bool]
    window: int
    searched: int


@dataclass(frozen=True)
class _Find:
    """The groups of one search, as labels over the nodes of a period."""

    position: int
    labels: Nodes
    evidence: list[float]
    gradual: list[bool]
    probabilities: np.ndarray | None


def follow(
    series: Series,
    setup: Setup,
    rng: Generator,
    window: int | None = None,
    advance: Callable[[float], None] = lambda share: None,
) -> Followed:
    """A ``window`` of 1 keeps the detector's own groups. ``advance`` hears each share of the work."""
    is_new = [not position or not _is_repeat(series, position) for position in range(len(series))]
    starts, distinct_of = np.flatnonzero(is_new).tolist(), (np.cumsum(is_new) - 1).tolist()
    if not all(is_new):
        series = Series([series.periods[at] for at in starts], [series.networks[at] for at in starts])
    width = window or usual_width(series)
    around = windows(len(series), width)
    searched = len(series) + len(around)
    step = 1 / (searched + bool(around) * len(series))

    places = [*((position, None) for position in range(len(series))), *around.items()]
    streams, room = rng.spawn(searched), threading.Semaphore(MOST_AT_ONCE)

    def find(number: int) -> _Find:
        position, span = places[number]
        with room:
            network = pooled(series, position, span) if span else series.networks[position]
            found = _find(position, network, setup, streams[number], math.log(searched))
        advance(step)
        return found

    at_once = setup.build().detector.thread_safe and setup.choices["refiner"].name == DEFAULTS["refiner"]
    finds = thread_map(find, range(searched)) if at_once else list(map(find, range(searched)))
    alone = finds[: len(series)]
    labels, probabilities = [each.labels for each in alone], [each.probabilities for each in alone]
    if around:
        carrier = Carrier(series, labels)
        for each in finds[len(series) :]:
            carrier.offer(each.position, around[each.position], each.labels)
        carrier.carry(lambda: advance(step / PASSES))
        labels, probabilities = carrier.labels, list(carrier.probabilities)
    timelines, changes, sources = _with_evidence(series, labels, finds)
    return Followed(
        [timelines[at] for at in distinct_of],
        [probabilities[at] for at in distinct_of],
        [replace(change, period=starts[change.period]) for change in changes],
        {timeline: max(evidence for evidence, _ in own) for timeline, own in sources.items()},
        {timeline: 2 * sum(gradual for _, gradual in own) > len(own) for timeline, own in sources.items()},
        width,
        searched,
    )


def _find(position: int, network: Network, setup: Setup, rng: Generator, cost: float) -> _Find:
    """By the union bound, a group must have ``cost`` more evidence than it would need in one network."""
    outcome = search(network, setup, rng, "all")
    groups = [group for group in outcome.groups if (group.evidence or 0) - cost >= LEAST_EVIDENCE]
    labels = np.where(network.graph.linked, OUTSIDE, UNSEEN).astype(np.int32)
    probabilities = np.full(len(labels), np.nan, dtype=np.float32)
    for label, group in enumerate(groups, start=1):
        labels[group.nodes] = label
        probabilities[group.nodes] = np.nan if group.probabilities is None else group.probabilities
    return _Find(
        position,
        labels,
        [(group.evidence or 0) - cost for group in groups],
        [group.gradual for group in groups],
        None if np.isnan(probabilities[labels > 0]).any() else probabilities,
    )


def _with_evidence(
    series: Series, labels: list[Nodes], finds: list[_Find]
) -> tuple[list[Nodes], list[Change], dict[int, list[tuple[float, bool]]]]:
    """Match, and leave out each timeline that in no period is one of the groups found there."""
    while True:
        timelines, changes = matched(series.people, labels, series.person_count)
        sources: dict[int, list[tuple[float, bool]]] = {}
        for each in finds:
            for label, timeline, *_ in overlaps(each.labels, timelines[each.position]):
                sources.setdefault(timeline, []).append((each.evidence[label - 1], each.gradual[label - 1]))
        count = max(int(own.max()) for own in timelines)
        if len(sources) >= count:
            return timelines, changes, dict(sorted(sources.items()))
        unfounded = np.setdiff1d(np.arange(1, count + 1), list(sources))
        labels = [np.where(np.isin(own, unfounded), OUTSIDE, own) for own in timelines]


def _is_repeat(series: Series, position: int) -> bool:
    def arrays(at: int) -> list[object]:
        network = series.networks[at]
        graph, space = network.graph, network.space
        rich = (
            space.values
            if isinstance(space, Topics)
            else space.codes
            if isinstance(space, Categories)
            else None
        )
        return [series.people[at], *graph.csr, graph.out_weights, network.opinions, network.observed, rich]

    return all(map(np.array_equal, arrays(position - 1), arrays(position)))  # type: ignore[arg-type]

"""The referee's figures for each timeline in each period, and the measures of each period's network."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from ecdbench.core.model.arrays import Floats, Nodes, read_only
from ecdbench.core.model.chamber import Chamber
from ecdbench.core.model.graph import Graph
from ecdbench.core.model.series import Series
from ecdbench.core.referee.task import Task
from ecdbench.core.referee.timelines import UNSEEN, Change, members_by_label
from ecdbench.core.referee.trimming import core_of, within_size
from ecdbench.detection.measuring import reading_of
from ecdbench.detection.polarisation import Named
from ecdbench.detection.randomness import generator
from ecdbench.detection.series.following import Followed
from ecdbench.detection.series.result import Event, Period, Stage, Timeline
from ecdbench.detection.series.trends import Course, course_of
from ecdbench.detection.setup import Setup

# The measure by which the story of a network's polarisation is told.
LEADING_MEASURE = "assortativity"
# However many ties there are, a share is taken to be uncertain by this much of itself.
LEAST_ERROR = 0.02


def judged(
    series: Series,
    followed: Followed,
    setup: Setup,
    measures: Sequence[Named],
    seed: int,
    advance: Callable[[float], None],
) -> dict[str, Any]:
    """The ``periods``, ``timelines``, ``events`` and ``polarisation`` of the answer."""
    periods, changes, had_core = [], list(followed.changes), dict[int, bool]()
    for position, (name, network) in enumerate(zip(series.periods, series.networks, strict=True)):
        task = setup.task(network)
        groups, chambers = _stages(series, followed, position, task)
        for group in groups:
            if not (has_core := group.chamber is not None) and _lacks_only_edges(task, group):
                continue
            if had_core.setdefault(group.timeline, has_core) != has_core:
                changes.append(
                    Change(position, "chamber_gained" if has_core else "chamber_lost", (group.timeline,))
                )
            had_core[group.timeline] = has_core
        values = {
            each.name: reading_of(each.measure, network, generator(seed, 0, "method")).value
            for each in measures
        }
        periods.append(Period(name, tuple(groups), tuple(chambers), values, task))
        advance(1 / len(series))
    return {
        "periods": tuple(periods),
        "timelines": _timelines(periods, followed),
        "events": tuple(Event(series.periods[it.period], it.kind, it.timelines) for it in sorted(changes)),
        "polarisation": _polarisation(periods),
    }


def _stages(
    series: Series, followed: Followed, position: int, task: Task
) -> tuple[list[Stage], list[Chamber]]:
    labels, probabilities = followed.timelines[position], followed.probabilities[position]
    moves, (shares, errors) = _moves(series, followed, position), _leaving(task.network.graph, labels)
    groups, chambers = [], list[Chamber]()
    for timeline, nodes in members_by_label(labels).items():
        certain = {"evidence": followed.evidence[timeline], "beyond_chance": True}
        own = None if probabilities is None else read_only(probabilities[nodes], np.float64)
        whole = within_size(task, replace(task.judge(nodes), probabilities=own))
        if core := core_of(task, whole):
            chambers.append(replace(core, **certain))  # type: ignore[arg-type]
        stage = Stage(
            **{each.name: getattr(whole, each.name) for each in fields(Chamber)} | certain,  # type: ignore[arg-type]
            **{kind: people.get(timeline, []) for kind, people in moves.items()},  # type: ignore[arg-type]
            chamber=len(chambers) - 1 if core else None,
            gradual=followed.gradual[timeline],
            timeline=timeline,
            leaving=float(shares[timeline]),
            leaving_error=float(errors[timeline]),
        )
        groups.append(stage)
    return groups, chambers


def _lacks_only_edges(task: Task, group: Chamber) -> bool:
    """A period with few edges shows a chamber in pieces, or only a few of its members. That is no event."""
    if not {miss.condition for miss in group.misses} - {"max_spread", "min_extremism"}:
        return False
    lenient = replace(task, problem=replace(task.problem, connected=False, min_size=1))
    is_too_small = group.size < task.problem.min_size or not group.internal
    return is_too_small or core_of(lenient, lenient.judge(group.nodes)) is not None


def _moves(series: Series, followed: Followed, position: int) -> dict[str, dict[int, list[Hashable]]]:
    """By timeline, who came and who went. Those who only entered or left the network are kept apart."""
    moves: dict[str, dict[int, list[Hashable]]] = {"joined": {}, "arrived": {}, "left": {}, "departed": {}}
    for here, there, moved, turned_over in (
        (position, position - 1, "joined", "arrived"),
        (position - 1, position, "left", "departed"),
    )[: 2 if position else 0]:
        own, ids = followed.timelines[here], series.networks[here].graph.ids
        other = np.append(followed.timelines[there], UNSEEN)[series.nodes_in(there, here)]
        for kind, chosen in ((moved, (other != own) & (other != UNSEEN)), (turned_over, other == UNSEEN)):
            for timeline, nodes in members_by_label(own * chosen).items():
                moves[kind][timeline] = [ids[node] for node in nodes.tolist()]
    return moves


def _leaving(graph: Graph, labels: Nodes) -> tuple[Floats, Floats]:
    """For each label the share of its ties that leave, and the standard error with members as the sample."""
    sources, targets = graph.edges()
    weights = np.ones(len(sources)) if graph.out_weights is None else graph.out_weights
    own = np.maximum(labels, 0)
    out, every = (
        np.bincount(sources, each, len(own)) for each in (weights * (own[sources] != own[targets]), weights)
    )
    volume = np.maximum(np.bincount(own, every), 1e-300)
    share = np.bincount(own, out) / volume
    # An inner tie counts for two members. One imagined tie keeps a sealed group's error above 0.
    squares = 2 * np.bincount(own, (out - share[own] * every) ** 2) + weights.mean() ** 2
    return share, np.sqrt(squares) / np.maximum(volume, weights.mean())


def _timelines(periods: list[Period], followed: Followed) -> tuple[Timeline, ...]:
    stages: dict[int, dict[str, Stage]] = {number: {} for number in followed.evidence}
    for period in periods:
        for group in period.groups:
            stages[group.timeline][period.name] = group
    return tuple(
        Timeline(
            number,
            own,
            followed.evidence[number],
            followed.gradual[number],
            course_of(
                [it.leaving for it in own.values()],
                [max(it.leaving_error, LEAST_ERROR * it.leaving) for it in own.values()],
                len(stages),
            ),
        )
        for number, own in stages.items()
    )


def _polarisation(periods: list[Period]) -> Course:
    """A correlation over m edges has a standard error of about (1 − r²)/√m."""
    known = {
        at: value for at, it in enumerate(periods) if (value := it.measures.get(LEADING_MEASURE)) is not None
    }
    counts = [periods[at].network.graph.edge_count / 2 for at in known]
    errors = [max(1 - value**2, 0.1) / math.sqrt(n) for value, n in zip(known.values(), counts, strict=True)]
    course = course_of(list(known.values()), errors)
    return replace(course, turns=tuple((list(known)[at], value) for at, value in course.turns))

"""``network_of`` and ``detection_of``: a stored run, as the objects that it was made with."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ecdbench.api.detection import Detection
from ecdbench.api.results import record_of
from ecdbench.core.components import Homogeneity, Isolation
from ecdbench.core.errors import InputError
from ecdbench.core.model.arrays import read_only
from ecdbench.core.model.chamber import Chamber, LikeMindedGroup
from ecdbench.core.model.graph import Graph
from ecdbench.core.model.group import Group
from ecdbench.core.model.measurements import measurements_of
from ecdbench.core.model.network import Network
from ecdbench.core.model.problem import Problem
from ecdbench.core.referee.task import Task
from ecdbench.core.registry.plugins import installed
from ecdbench.store.record import Found, Record
from ecdbench.sweeps.instances.rebuilding import rebuild, stored_nodes


def network_of(row: Any) -> Network:
    """The network of a stored run.

    Args:
        row: A row of :func:`results` or :func:`run`, such as ``runs.iloc[0]``.

    Returns:
        The graph and the opinions that the run was given.
    """
    return rebuild(*record_of(row)).network


def detection_of(row: Any) -> Detection:
    """The answer of a stored run. Nothing is run again, and the numbers are the recorded ones.

    Args:
        row: A row of :func:`results` or :func:`run`. It leads to its own answer even after the method has
            been edited and run again.

    Returns:
        The answer, which draws itself in a notebook. A record keeps no members of a nearest miss, so that
        cannot be drawn.
    """
    record, store = record_of(row)
    if not record.status.finished:
        raise InputError(f"this run has no answer: its status is {record.status} ({record.reason})")
    network = rebuild(record, store).network
    graph = network.graph
    chambers = tuple(Chamber(**fields, misses=()) for fields in _restored(record.chambers, graph))
    groups = tuple(
        LikeMindedGroup(**fields, misses=found.thresholds, chamber=found.chamber, gradual=found.gradual)
        for found, fields in zip(record.groups, _restored(record.groups, graph), strict=True)
    )
    metrics = (_metric(record, kind) for kind in ("homogeneity", "isolation"))
    return Detection(
        method=record.labels.get("detector", record.components["detector"].name),
        chambers=chambers,
        groups=groups,
        withheld=record.withheld,
        nearest_miss=None,  # A record has only its figures.
        significance=None,
        notes=dict(record.notes),
        load_seconds=record.load_seconds or 0.0,
        detect_seconds=record.seconds or 0.0,
        top=record.top,
        task=Task(network, Problem(**record.problem), *metrics),
    )


def _restored(sets: Sequence[Found], graph: Graph) -> Iterator[dict[str, Any]]:
    for found, nodes in zip(sets, stored_nodes(sets, graph), strict=True):
        order = np.argsort(nodes)
        probabilities = read_only(np.take(found.probabilities, order), float) if found.probabilities else None
        members = {"nodes": read_only(nodes[order], np.int32), "probabilities": probabilities}
        yield measurements_of(found) | members | {"graph": graph}


@dataclass
class _Absent(Homogeneity, Isolation):
    """Stands for a metric that is not installed here. The recorded figures need none."""

    reason: str

    def value(self, group: Group) -> float:
        raise InputError(f"this run's task cannot judge further sets: {self.reason}")


def _metric(record: Record, kind: str) -> Any:
    part = record.components[kind]
    try:
        return installed().entry(kind, part.name).build(part.params)
    except InputError as fault:
        return _Absent(str(fault))

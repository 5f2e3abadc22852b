"""A series as a sweep holds it: one network, with a node for each person in each period.

A timeline is then a set of nodes, so a series is stored, scored and ranked as one instance like any other.
"""

import time
from collections.abc import Sequence
from dataclasses import fields, replace

import numpy as np
from numpy.random import Generator

from ecdbench.core.errors import ContractError
from ecdbench.core.model.arrays import Nodes
from ecdbench.core.model.chamber import Chamber, LikeMindedGroup
from ecdbench.core.model.network import Network
from ecdbench.core.model.series import Series
from ecdbench.core.referee.recovery import MATCHING_F1, Score, recovery
from ecdbench.core.referee.timelines import OUTSIDE, UNSEEN, matched, members_by_label
from ecdbench.core.referee.trimming import core_of
from ecdbench.detection.search import Outcome
from ecdbench.detection.series.following import follow
from ecdbench.detection.setup import Setup


class Stack:
    """``appearances`` has the period and the person of each node of ``network``."""

    def __init__(self, network: Network, appearances: Nodes) -> None:
        self.network = network
        self._nodes = list(members_by_label(appearances[:, 0] - appearances[:, 0].min() + 1).values())
        parts = [network.subnetwork(nodes) for nodes in self._nodes]
        people = [tuple(appearances[nodes, 1].tolist()) for nodes in self._nodes]
        if sum(part.graph.edge_count for part in parts) < network.graph.edge_count:
            raise ContractError("in a series, every edge must join two nodes of one period")
        if any(len(set(own)) < len(own) for own in people):
            raise ContractError("in a series, a person may have only one node in a period")
        networks = [
            part.with_graph(replace(part.graph, ids=own)) for part, own in zip(parts, people, strict=True)
        ]
        self.series = Series([str(number + 1) for number in range(len(parts))], networks)

    def search(self, setup: Setup, rng: Generator, window: int | None = None) -> Outcome:
        """Each timeline as a group, and its cores of all periods together as a chamber."""
        start = time.perf_counter()
        followed = follow(self.series, setup, rng, window)
        wholes, cores = ({number: list[Nodes]() for number in followed.evidence} for _ in range(2))
        for network, nodes, labels in zip(self.series.networks, self._nodes, followed.timelines, strict=True):
            task = setup.task(network)
            for number, members in members_by_label(labels).items():
                wholes[number].append(nodes[members])
                if core := core_of(task, task.judge(members)):
                    cores[number].append(nodes[core.nodes])
        task = replace(
            setup.task(self.network), problem=replace(setup.problem, connected=False, max_size=None)
        )
        groups, chambers = [], list[Chamber]()
        for number, evidence in sorted(followed.evidence.items(), key=lambda item: -item[1]):
            whole = replace(task.judge(np.concatenate(wholes[number])), evidence=evidence, beyond_chance=True)
            if cores[number]:  # Each part meets the thresholds in its own period.
                core = task.judge(np.concatenate(cores[number]))
                chambers.append(replace(core, evidence=evidence, beyond_chance=True, misses=()))
            figures = {each.name: getattr(whole, each.name) for each in fields(Chamber)}
            position = len(chambers) - 1 if cores[number] else None
            groups.append(LikeMindedGroup(**figures, chamber=position, gradual=followed.gradual[number]))
        seconds = time.perf_counter() - start
        return Outcome(
            tuple(chambers), None, {}, seconds, groups=tuple(groups), withheld=setup.withheld(self.network)
        )

    def event_score(self, answer: Sequence[Nodes], truth: Sequence[Nodes]) -> Score:
        """An event is right if a true one has its kind and its period, and mostly its people."""
        reported, true = self.events(answer), self.events(truth)
        left = list(true)
        for kind, period, nodes in reported:
            alike = (
                it for it in left if it[:2] == (kind, period) and recovery(nodes, [it[2]]).f1 >= MATCHING_F1
            )
            if found := next(alike, None):
                left = [each for each in left if each is not found]
        right = len(true) - len(left)
        return Score(
            f1=2 * right / (len(true) + len(reported)) if true or reported else 1.0,
            precision=right / len(reported) if reported else None,
            recall=right / len(true) if true else None,
            missed=len(left),
            extra=len(reported) - right,
        )

    def events(self, timelines: Sequence[Nodes]) -> list[tuple[str, int, Nodes]]:
        """The kind and the period of each event, and the nodes of the timeline that it starts or ends."""
        labels = np.where(self.network.graph.linked, OUTSIDE, UNSEEN).astype(np.int32)
        for number, nodes in enumerate(timelines, start=1):
            labels[nodes] = number
        numbers, changes = matched(
            self.series.people, [labels[nodes] for nodes in self._nodes], self.series.person_count
        )
        shown = [change.period - (change.kind in ("death", "merge")) for change in changes]
        return [
            (change.kind, change.period, self._nodes[at][numbers[at] == change.timelines[-1]])
            for change, at in zip(changes, shown, strict=True)
        ]

"""What a detector is asked to solve."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ecdbench.core.components import Component, Expander, Homogeneity, Isolation, Metric, Scorer, seen_by
from ecdbench.core.errors import ContractError, InputError
from ecdbench.core.model.arrays import Floats, Nodes
from ecdbench.core.model.chamber import Chamber
from ecdbench.core.model.group import Group
from ecdbench.core.model.network import Network
from ecdbench.core.model.problem import Problem
from ecdbench.core.model.ties import Ties
from ecdbench.core.referee.answers import node_array, score_array
from ecdbench.core.referee.chance.evidence import ChanceTest
from ecdbench.core.referee.conditions import misses
from ecdbench.core.referee.connectivity import piece_labels
from ecdbench.core.referee.prefixes import Prefix, best_prefix

Note = bool | int | float | str

# Chance reaches this anywhere in a network at most one time in twenty.
LEAST_EVIDENCE = math.log(20)


@dataclass(frozen=True, eq=False)
class Task:
    """What a detector is given: a network and a problem, with the referee's own measurements on call.

    Attributes:
        network: The graph and the opinions, as far as the detector understands them.
        problem: The thresholds.
        homogeneity: The metric of spread.
        isolation: The metric of isolation.
        available: None when a chamber may hold any node. While further chambers are sought, it marks the
            nodes that no earlier one holds, and the referee strikes the others from every proposal.
        notes: What ``note`` has kept.
    """

    network: Network
    problem: Problem
    homogeneity: Homogeneity
    isolation: Isolation
    available: NDArray[np.bool_] | None = None
    notes: dict[str, Note] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.network.graph.weighted and "weights" not in self.isolation.understands:
            raise InputError(
                "this isolation metric counts edges, so it would score a weighted network wrongly. Read the "
                "network without its weights, or let the metric use group.cut_weight and "
                'group.internal_weight and declare understands = {"weights"}'
            )

    def seen_by(self, component: Component) -> "Task":
        """This task as another component understands it.

        Args:
            component: The component that is to be given it.

        Returns:
            A task without the features that it does not understand. The two share their notes.
        """
        network = seen_by(component, self.network)
        return self if network is self.network else replace(self, network=network)

    def judge(self, nodes: Iterable[int]) -> Chamber:
        """Measure a set as a whole against the problem.

        Args:
            nodes: At least one node number.

        Returns:
            The set with its measurements. It is ``valid``, or its ``misses`` say why not.
        """
        graph, observed = self.network.graph, self.network.observed
        group = Group(self.network, np.sort(node_array(nodes, graph.node_count)))
        if len(group) == 0:
            raise ContractError("an empty set cannot be judged")
        figures: dict[str, Any] = {
            "size": len(group),
            "spread": _measure(self.homogeneity, group),
            "extremism": group.extremism,
            "components": int(piece_labels(graph, group.nodes).max()) + 1,
            "internal": group.internal,
        }
        return Chamber(
            **figures,
            isolation=_measure(self.isolation, group) if group.internal else np.inf,
            mean_opinion=float(self.network.opinions[group.nodes].mean()),
            cut=group.cut,
            entering=int((graph.in_start[group.nodes + 1] - graph.in_start[group.nodes]).sum())
            - group.internal,
            observed=len(group) if observed is None else int(observed[group.nodes].sum()),
            misses=misses(self.problem, **figures),
            nodes=group.nodes,
            graph=graph,
        )

    def test_chance(self, chamber: Chamber) -> Chamber:
        """Apply the referee's test against chance. It holds however the set was found, and however many are
        tested.

        Args:
            chamber: A set from ``judge``.

        Returns:
            The same set with its ``evidence`` and ``beyond_chance``.
        """
        evidence = self._chance.evidence(chamber)
        return replace(chamber, evidence=max(evidence, 0.0), beyond_chance=evidence >= LEAST_EVIDENCE)

    def best_prefix(self, order: Iterable[int]) -> Prefix:
        """Cut an order of nodes at the best place.

        Args:
            order: Distinct node numbers. Where chambers must be connected, a node waits until it touches the
                first node's piece.

        Returns:
            The most isolated valid prefix, or without one the nearest miss.
        """
        return self._best_prefix(node_array(order, self.network.graph.node_count))

    def scores(self, scorer: Scorer, rng: Generator) -> Floats:
        """Call a scorer, and check its answer.

        Args:
            scorer: Usually a field of the detector.
            rng: The scorer's source of randomness.

        Returns:
            A read-only array with a number for each node.
        """
        return score_array(scorer.score(seen_by(scorer, self.network), rng), self.network.graph.node_count)

    def grower(self, expander: Expander, scores: Floats, limit: int) -> Callable[[int, Generator], Prefix]:
        """Prepare an expander for many seeds.

        Args:
            expander: Usually a field of the detector.
            scores: A number for each node, as from ``scores``.
            limit: The most nodes that a seed may grow to.

        Returns:
            A function of ``(seed, rng)`` that gives that seed's best ``Prefix``.
        """
        expand = expander.prepare(seen_by(expander, self.network), scores, limit)

        def grow(seed: int, rng: Generator) -> Prefix:
            order = node_array(expand(seed, rng), self.network.graph.node_count, limit)
            if len(order) == 0 or order[0] != seed:
                raise ContractError(f"the expander's order must start with its seed, node {seed}")
            return self._best_prefix(order)

        return grow

    def note(self, name: str, value: Note) -> None:
        """Keep a remark in the run's record and in MLflow. It is never used in judging.

        Args:
            name: Its name, which tables show as ``note.NAME``.
            value: A number, a truth value or a text.
        """
        plain = value.item() if isinstance(value, np.generic) else value
        if not isinstance(plain, Note):
            raise ContractError(
                f"the note {name!r} must be a number, text or a truth value, not {value!r:.60}"
            )
        self.notes[str(name)] = plain

    @property
    def ties(self) -> Ties:
        """The graph's undirected ties and its communities, which the test against chance uses too."""
        return self._chance.ties

    @cached_property
    def _chance(self) -> ChanceTest:
        return ChanceTest(self.network)

    def _best_prefix(self, order: Nodes) -> Prefix:
        if self.available is not None:
            order = order[self.available[order]]
        return best_prefix(order, self.network, self.problem, self.homogeneity, self.isolation)


def _measure(metric: Metric, group: Group) -> float:
    value = metric.value(group)
    if not isinstance(value, int | float | np.integer | np.floating) or np.isnan(value):
        raise ContractError(f"the {metric.kind} metric gave {value!r:.60} for a set of {len(group)} nodes")
    return float(value)

"""One call of a component: its own copy of the input, watched for changes."""

import copy
from enum import StrEnum
from typing import Any, TypeVar

import numpy as np
from numpy.random import Generator

from ecdbench.core.model.arrays import read_only
from ecdbench.core.referee.task import Task
from ecdbench.testing.cases import Case
from ecdbench.testing.subjects import default_component

Owner = TypeVar("Owner")


class Rule(StrEnum):
    """The parts of the contract. docs/reference/plugins.md explains each."""

    PARAMETERS = "parameters"
    SHAPE = "shape"
    AWKWARD = "awkward input"
    UNCHANGED = "input unchanged"
    SEED = "determinism"
    THREADS = "threads"
    FAST_FORM = "fast form"
    ORDER = "order"
    FINISHING = "finishing"


class Violation(Exception):
    """A broken rule, and how it was broken."""

    def __init__(self, rule: Rule, message: str) -> None:
        super().__init__(message)
        self.rule = rule


class Trial:
    """Makes a component's arguments, and remembers what they held.

    ``plain_too`` asks for a fast form to be compared with the plain one.
    """

    def __init__(self, case: Case, seed: int = 0, *, plain_too: bool = False) -> None:
        self.plain_too = plain_too
        self.case = case
        self.seed = seed
        self._originals: list[tuple[str, Any, Any]] = []
        self.network = self.watch("network", copy.deepcopy(case.network))
        self.watch("graph", self.network.graph)
        if self.network.space is not None:
            self.watch("space", self.network.space)

    def rng(self, *stream: int) -> Generator:
        return np.random.default_rng([self.seed, *stream])

    def task(self) -> Task:
        nodes = np.arange(self.network.graph.node_count)
        available = read_only(~np.isin(nodes, self.case.taken), bool) if self.case.taken else None
        metrics = [
            default_component(kind, self.case.metrics.get(kind)) for kind in ("homogeneity", "isolation")
        ]
        return self.watch("task", Task(self.network, self.case.problem, metrics[0], metrics[1], available))

    def watch(self, label: str, owner: Owner) -> Owner:
        """Note the contents of an array, or of an object's arrays."""
        if isinstance(owner, np.ndarray):
            self._originals.append((label, owner, owner.copy()))
        else:
            for name, value in vars(owner).items():
                if isinstance(value, np.ndarray):
                    self.watch(f"{label}.{name}", value)
        return owner

    def check_unchanged(self) -> None:
        for label, array, original in self._originals:
            if not np.array_equal(array, original):
                raise Violation(Rule.UNCHANGED, f"it changed {label}; work on a copy")

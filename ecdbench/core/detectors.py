"""The kinds of component that are given a task, and so can call the referee."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import ClassVar, TypeAlias

from numpy.random import Generator

from ecdbench.core.components import Component
from ecdbench.core.model.chamber import Chamber
from ecdbench.core.referee.candidates import Membership
from ecdbench.core.referee.prefixes import Prefix
from ecdbench.core.referee.task import Task

Candidate: TypeAlias = Iterable[int] | Prefix | Chamber | Membership


class Detector(Component, ABC):
    """Proposes node sets, which the referee judges.

    A field annotated ``Scorer`` or ``Expander`` is filled from the group of that name.
    """

    kind = "detector"
    exhaustive: ClassVar[bool] = False
    """True when one call proposes all its chambers, so that it is not run again on the nodes left."""
    needs_warm_up: ClassVar[bool] = True
    """False spares it the dry run on a tiny network, which keeps compilation out of the timed run."""

    @abstractmethod
    def detect(self, task: Task, rng: Generator) -> Iterable[Candidate]:
        """Any number of sets, valid or not. Raise ``Skipped`` to decline the task."""


class Refiner(Component, ABC):
    """Improves a detector's candidates. The originals stay in the running, so the answer never worsens."""

    kind = "refiner"

    @abstractmethod
    def refine(self, task: Task, candidates: Sequence[Chamber], rng: Generator) -> Iterable[Candidate]:
        """Further sets. ``candidates`` come valid and best first, then the nearest misses."""

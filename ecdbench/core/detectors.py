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
"""Each form in which a detector or a refiner may propose a set."""


class Detector(Component, ABC):
    """Proposes node sets, which the referee judges.

    A field annotated ``Scorer`` or ``Expander`` is filled from the group of that name.
    """

    kind = "detector"
    exhaustive: ClassVar[bool] = False
    """True when one call proposes all its chambers, so that it is not run again on the nodes left."""
    needs_warm_up: ClassVar[bool] = True
    """False spares it the dry run on a tiny network, which keeps compilation out of the timed run."""
    thread_safe: ClassVar[bool] = False
    """True lets several periods of a series be searched at once, each by an instance of its own."""

    @abstractmethod
    def detect(self, task: Task, rng: Generator) -> Iterable[Candidate]:
        """Search one network. Raise ``Skipped`` to decline, and the run is recorded with your reason.

        Args:
            task: The network, the thresholds, and the referee's measurements.
            rng: The only source of randomness.

        Returns:
            Any number of sets, valid or not. Each is node numbers, a ``Prefix``, a ``Chamber`` or a
            ``Membership``. Where chambers must be connected, the referee judges each piece of a set.
        """


class Refiner(Component, ABC):
    """Improves a detector's candidates. The originals stay in the running, so the answer never worsens."""

    kind = "refiner"

    @abstractmethod
    def refine(self, task: Task, candidates: Sequence[Chamber], rng: Generator) -> Iterable[Candidate]:
        """Propose better sets than the detector did.

        Args:
            task: The network, the thresholds, and the referee's measurements.
            candidates: The detector's judged sets: the valid ones best first, and then the nearest misses.
                There may be none.
            rng: The only source of randomness.

        Returns:
            Further sets, in any form that a detector may propose.
        """

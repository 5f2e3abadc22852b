"""The kinds of component that see only the model. Those that are given a task are in ``detectors``.

A component is a dataclass that inherits from its kind. Its fields are its parameters and its docstring is
its help. It draws randomness only from the ``rng`` that it is handed, and speaks of nodes by number.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Sequence
from pathlib import Path
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from ecdbench.core.model.arrays import Floats
from ecdbench.core.model.group import Group
from ecdbench.core.model.network import FEATURES, Dataset, Network
from ecdbench.core.parameters import check_fields


class Component:
    """The base of every kind. A subclass's own ``__post_init__`` calls this one first."""

    kind: ClassVar[str]
    """The key that chooses it, as in ``scorer=jho``. Each kind sets this, so a component need not."""
    understands: ClassVar[Collection[str]] = frozenset()
    """Which of "weights", "topics" and "categories" it can use. The others are withheld from it."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if not set(cls.understands) <= set(FEATURES):
            raise TypeError(
                f"{cls.__name__}.understands must be a set out of {FEATURES}, not {cls.understands!r}"
            )

    def __post_init__(self) -> None:
        check_fields(self, self.kind)


def withheld(component: Component | type[Component], network: Network) -> tuple[str, ...]:
    """The features of ``network`` that ``component`` does not understand, and so is not given."""
    return tuple(feature for feature in network.features if feature not in component.understands)


def seen_by(component: Component | type[Component], network: Network) -> Network:
    """``network`` as ``component`` is given it."""
    return network.without(withheld(component, network))


class Source(Component, ABC):
    """Provides a graph."""

    kind = "source"
    fixed: ClassVar[bool] = False
    """True when ``load`` ignores ``rng``, so that all repetitions share one load."""
    made_up: ClassVar[bool] = False
    """True when its opinions are invented. A report assumes so of a source that draws random numbers."""

    @abstractmethod
    def load(self, rng: Generator) -> Dataset:
        """Build or read the dataset. Raise ``Skipped`` when it cannot be had.

        Args:
            rng: The only source of randomness.

        Returns:
            The graph, with whatever else is known of it.
        """

    def files(self) -> Sequence[Path]:
        """The files that ``load`` reads. When one changes, the runs on this source are done again."""
        return ()


class OpinionGenerator(Component, ABC):
    """Gives every node an opinion."""

    kind = "opinions"
    stands_for: ClassVar[str] = ""
    """The model that a report names for its opinions, if that is not this one."""

    @abstractmethod
    def generate(self, dataset: Dataset, rng: Generator) -> ArrayLike:
        """Make up the opinions.

        Args:
            dataset: What the source gave.
            rng: The only source of randomness.

        Returns:
            One number in [−1, 1] for each node.
        """

    def as_measured(self, network: Network, rng: Generator) -> Network:
        """What a study would record of the opinions. A source's truth still holds for the result.

        Args:
            network: The network with the generated opinions.
            rng: The only source of randomness.

        Returns:
            The network that methods are given. By default it is ``network`` itself.
        """
        return network


class Scorer(Component, ABC):
    """Rates nodes as seeds."""

    kind = "scorer"

    @abstractmethod
    def score(self, network: Network, rng: Generator) -> ArrayLike:
        """Rate every node as a seed.

        Args:
            network: The graph and the opinions.
            rng: The only source of randomness.

        Returns:
            One finite number for each node. A higher one is more promising.
        """


class Expander(Component, ABC):
    """Grows a seed. The core picks the best valid prefix of the order that it returns."""

    kind = "expander"
    thread_safe: ClassVar[bool] = False
    """True lets several seeds grow at once."""

    @abstractmethod
    def expand(
        self, network: Network, seed: int, scores: Floats, limit: int, rng: Generator
    ) -> Iterable[int]:
        """Grow one seed.

        Args:
            network: The graph and the opinions.
            seed: The node to start from.
            scores: The scorer's number for each node.
            limit: The most nodes that are used. A generator is stopped there.
            rng: The only source of randomness.

        Returns:
            Distinct nodes in the order in which they join, ``seed`` first.
        """

    def prepare(
        self, network: Network, scores: Floats, limit: int
    ) -> Callable[[int, Generator], Iterable[int]]:
        """Override this to do once the work that all seeds share, such as copying the graph.

        Args:
            network: The graph and the opinions.
            scores: The scorer's number for each node.
            limit: The most nodes that are used of each order.

        Returns:
            A function of ``(seed, rng)`` that gives the same order as ``expand``.
        """
        return lambda seed, rng: self.expand(network, seed, scores, limit, rng)


class Metric(Component, ABC):
    """Measures a set of nodes; lower is better. Several threads may call one metric at once."""

    @abstractmethod
    def value(self, group: Group) -> float:
        """Measure one set.

        Args:
            group: The set, which is never empty.

        Returns:
            A number, of which less is better.
        """

    def prefix_values(self, group: Group) -> Floats:
        """Measure every prefix of an order. The default calls ``value`` for each, so override it for speed.

        Args:
            group: The nodes in order. Its ``prefix_`` arrays hold the counts of edges.

        Returns:
            An array whose entry i is the ``value`` of the first i + 1 nodes.
        """
        return np.array([self.value(group.prefix(size + 1)) for size in range(len(group))], dtype=np.float64)


class Homogeneity(Metric):
    """Measures the spread of a set's opinions, which ``max_spread`` bounds.

    ``group.opinions`` holds topics and categories as one number a member, so it needs no care for them.
    """

    kind = "homogeneity"
    understands: ClassVar[Collection[str]] = frozenset(FEATURES)


class Isolation(Metric):
    """Measures how much leaks out of a set: the quantity that detectors minimise.

    One that does not list "weights" in ``understands`` is refused on a weighted network.
    """

    kind = "isolation"

    def prefix_values(self, group: Group) -> Floats:
        """Measure every prefix of an order. The default calls ``value`` for each, so override it for speed.

        Args:
            group: The nodes in order. Its ``prefix_`` arrays hold the counts of edges.

        Returns:
            An array whose entry i is the ``value`` of the first i + 1 nodes. Where those have no internal
            edge it is infinite, and ``value`` is not called.
        """
        internal = group.prefix_internal
        return np.array(
            [self.value(group.prefix(i + 1)) if internal[i] else np.inf for i in range(len(group))]
        )


class Measure(Component, ABC):
    """A number that describes a chamber or a whole network. It is only recorded: no method sees it."""

    kind = "measure"
    of: ClassVar[Literal["chamber", "network"]] = "chamber"
    """What ``value`` is given: a chamber's ``Group``, or the ``Network``."""
    stronger: ClassVar[Literal["higher", "lower"] | None] = None
    """Which values mean a stronger chamber or a more polarised network, if either do."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        for name, choices in (("of", ("chamber", "network")), ("stronger", ("higher", "lower", None))):
            if getattr(cls, name) not in choices:
                raise TypeError(f"{cls.__name__}.{name} must be one of {choices}, not {getattr(cls, name)!r}")

    @abstractmethod
    def value(self, subject: Any, rng: Generator, /) -> float:
        """Take the measure. Several threads may call this at once.

        Args:
            subject: A chamber's ``Group``, or the ``Network``, as ``of`` says.
            rng: The only source of randomness.

        Returns:
            The value. Where there is none, raise ``Skipped`` with the reason. That is shown as undefined, as
            are NaN and infinity.
        """

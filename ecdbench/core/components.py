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
        """The dataset. Raise ``Skipped`` when it cannot be had."""

    def files(self) -> Sequence[Path]:
        """The files that ``load`` reads. A change to one makes its runs due again."""
        return ()


class OpinionGenerator(Component, ABC):
    """Gives every node an opinion."""

    kind = "opinions"
    stands_for: ClassVar[str] = ""
    """The model that a report names for its opinions, if that is not this one."""

    @abstractmethod
    def generate(self, dataset: Dataset, rng: Generator) -> ArrayLike:
        """One number in [−1, 1] for each node."""

    def as_measured(self, network: Network, rng: Generator) -> Network:
        """What a study would record of the generated ``network``. A source's truth still holds for it."""
        return network


class Scorer(Component, ABC):
    """Rates nodes as seeds."""

    kind = "scorer"

    @abstractmethod
    def score(self, network: Network, rng: Generator) -> ArrayLike:
        """One finite number for each node; higher is more promising."""


class Expander(Component, ABC):
    """Grows a seed. The core picks the best valid prefix of the order that it returns."""

    kind = "expander"
    thread_safe: ClassVar[bool] = False
    """True lets several seeds grow at once."""

    @abstractmethod
    def expand(
        self, network: Network, seed: int, scores: Floats, limit: int, rng: Generator
    ) -> Iterable[int]:
        """Distinct nodes in the order in which they join, ``seed`` first. Only ``limit`` of them are used."""

    def prepare(
        self, network: Network, scores: Floats, limit: int
    ) -> Callable[[int, Generator], Iterable[int]]:
        """``expand`` as a function of seed and rng. Override it to share work between seeds."""
        return lambda seed, rng: self.expand(network, seed, scores, limit, rng)


class Metric(Component, ABC):
    """Measures a set of nodes; lower is better. Several threads may call one metric at once."""

    @abstractmethod
    def value(self, group: Group) -> float:
        """The measure of ``group``, which is never empty."""

    def prefix_values(self, group: Group) -> Floats:
        """``value`` of every prefix of ``group``. Override it with something faster."""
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
        """As for any metric, but infinite, without a call of ``value``, where there is no internal edge."""
        internal = group.prefix_internal
        return np.array(
            [self.value(group.prefix(i + 1)) if internal[i] else np.inf for i in range(len(group))]
        )


class Measure(Component, ABC):
    """A figure of a chamber or of a whole network. It is only recorded: no method sees it."""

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
        """The figure. Where it is undefined, raise ``Skipped`` with the reason."""

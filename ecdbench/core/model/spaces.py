"""Opinions that one number cannot hold: several topics, or unordered categories."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from ecdbench.core.errors import InputError
from ecdbench.core.model.arrays import Floats, Mask, Nodes, read_only
from ecdbench.core.model.problem import Problem

# Two means that are closer than this differ by rounding, and give no direction.
SAME_POINT = 1e-12
# Corners at this distance along the axes are 2 apart.
CORNER = math.sqrt(2)
# Differences are taken for this many cells at a time, which bounds the memory that embeddings need.
CELLS_AT_ONCE = 1 << 22


@dataclass(frozen=True)
class Stance:
    """Where a set stands on one topic or category, by the opinions that were observed.

    Attributes:
        name: The topic or the category.
        mean: The members' mean on the topic, or the share of them in the category.
        overall: The same figure for everyone.
        observed: The number of members that ``mean`` rests on.
        agrees: On a topic, the members' variance is within ``max_spread`` or at most half of everyone's.
            On a category, it holds most of the members.
        apart: ``mean`` and ``overall`` differ by ``min_extremism``, with a share counted from −1 to +1.
    """

    name: str
    mean: float
    overall: float
    observed: int
    agrees: bool
    apart: bool


class Space(ABC):
    """A point for each node. A set is measured along the line from everyone's mean to its own.

    Attributes:
        kind: ``"topics"`` or ``"categories"``, as a component lists it in ``understands``.
        names: The name of each topic or category.
    """

    kind: ClassVar[str]
    names: tuple[str, ...]

    @abstractmethod
    def __len__(self) -> int: ...

    def __repr__(self) -> str:
        return f"{type(self).__name__}(nodes={len(self)}, {self.kind}={len(self.names)})"

    @property
    @abstractmethod
    def known(self) -> Mask:
        """The nodes of which any opinion was observed."""

    @abstractmethod
    def mean(self, nodes: Nodes | slice) -> Floats:
        """The mean point of a set.

        Args:
            nodes: Node numbers, or a slice of them.

        Returns:
            Its coordinates. For an empty set they are everyone's.
        """

    @abstractmethod
    def project(self, nodes: Nodes | slice, direction: Floats) -> Floats:
        """Place nodes on a line.

        Args:
            nodes: Node numbers, or a slice of them.
            direction: A unit vector.

        Returns:
            The position of each node along it.
        """

    @abstractmethod
    def squared_distances(self, first: Nodes, second: Nodes) -> Floats:
        """How far apart pairs of nodes are, by the opinions that both gave.

        Args:
            first: One node of each pair.
            second: The other.

        Returns:
            The squared distance of each pair, or NaN where the two have no observed opinion in common.
        """

    @abstractmethod
    def take(self, nodes: ArrayLike) -> Self:
        """The opinions of some of the nodes.

        Args:
            nodes: Node numbers.

        Returns:
            A space in which node i has the opinions of ``nodes[i]``.
        """

    @abstractmethod
    def keeping(self, known: Mask) -> Self:
        """Hide the opinions of some nodes.

        Args:
            known: Marks the nodes that keep theirs.

        Returns:
            A space in which the others have none.
        """

    @abstractmethod
    def stances(self, nodes: Nodes, problem: Problem) -> tuple[Stance, ...]:
        """Say where a set stands.

        Args:
            nodes: Its node numbers.
            problem: The thresholds for agreeing and for standing apart.

        Returns:
            Its stances on topics or categories. The one that marks it most comes first.
        """

    @property
    @abstractmethod
    def principal_direction(self) -> Floats:
        """The unit vector along which the opinions vary most."""

    @cached_property
    def centre(self) -> Floats:
        """Everyone's mean point."""
        return self.mean(slice(None))

    def extremism(self, nodes: Nodes) -> float:
        """How extreme a set is.

        Args:
            nodes: Its node numbers.

        Returns:
            The distance from its mean point to everyone's.
        """
        return float(np.linalg.norm(self.mean(nodes) - self.centre))

    def direction(self, nodes: Nodes) -> Floats:
        """The direction in which a set leans.

        Args:
            nodes: Its node numbers.

        Returns:
            The unit vector from everyone's mean point to its own, or the principal direction if the two
            coincide.
        """
        offset = self.mean(nodes) - self.centre
        length = np.linalg.norm(offset)
        return offset / length if length > SAME_POINT else self.principal_direction

    def principal_axis(self) -> Floats:
        """Each node's position along the principal direction, moved and shrunk only to fit into [−1, 1]."""
        positions = self.project(slice(None), self.principal_direction)
        positions = positions / max(np.ptp(positions) / 2, 1)
        excess = max(positions.max() - 1, 0) + min(positions.min() + 1, 0)
        return np.clip(positions - excess, -1, 1)


class Topics(Space):
    """Several opinions for each node, such as the answers to a survey or the embedding of a text.

    >>> topics = Topics(["tax", "war"], [[1, 0], [1, np.nan], [-1, 1], [-1, -1]])
    >>> topics.extremism(np.array([0, 1])), topics.stances(np.array([0, 1]), Problem())[0].name
    (1.0, 'tax')

    Args:
        names: The name of each of the d topics.
        values: An n × d array. The thresholds assume that each column spans about −1 to 1.
            A NaN is a missing value, and is filled with its column's mean.
        observed: An n × d array that is false where a value was filled in.

    Attributes:
        values: The n × d array, with no value missing.
        observed: The n × d mask, or None when every value was given.
    """

    kind = "topics"

    def __init__(self, names: Iterable[str], values: ArrayLike, observed: ArrayLike | None = None) -> None:
        self.names = _checked_names(names, self.kind)
        table = np.array(values, dtype=np.float64, order="C")
        if table.ndim != 2 or table.shape[1] != len(self.names):
            raise InputError(f"{len(self.names)} topics need one column each, not an array of {table.shape}")
        if np.isinf(table).any():
            raise InputError(
                f"the topic {self.names[np.isinf(table).any(axis=0).argmax()]!r} has an infinity"
            )
        if observed is not None and np.shape(observed) != table.shape:
            raise InputError(f"observed needs a truth value for each opinion, not {np.shape(observed)}")
        missing = np.isnan(table)
        given = ~missing if observed is None else ~missing & np.asarray(observed, dtype=bool)
        if missing.any():
            np.copyto(table, _column_means(table, given), where=missing)
        table.flags.writeable = False
        self.values: Floats = table
        self.observed: Mask | None = None if given.all() else read_only(given, bool)

    def __reduce__(self) -> tuple[Any, ...]:
        return Topics, (self.names, self.values, self.observed)

    def __len__(self) -> int:
        return len(self.values)

    @property
    def known(self) -> Mask:
        return np.ones(len(self), dtype=bool) if self.observed is None else np.any(self.observed, axis=1)

    def mean(self, nodes: Nodes | slice) -> Floats:
        points = self.values[nodes]
        return (points if len(points) else self.values).mean(axis=0)  # type: ignore[no-any-return]

    def offsets(self, nodes: Nodes) -> Floats:
        """How the members of a set differ from each other.

        Args:
            nodes: Its node numbers.

        Returns:
            Their opinions less the mean of their observed ones, and 0 where one was filled in.
        """
        values = self.values[nodes]
        given = np.ones(values.shape, dtype=bool) if self.observed is None else self.observed[nodes]
        return (values - _column_means(values, given)) * given

    def project(self, nodes: Nodes | slice, direction: Floats) -> Floats:
        return self.values[nodes] @ direction

    def squared_distances(self, first: Nodes, second: Nodes) -> Floats:
        distances = np.empty(len(first))
        step = max(CELLS_AT_ONCE // len(self.names), 1)
        variances = self._overall[1]
        for start in range(0, len(first), step):
            one, other = first[start : start + step], second[start : start + step]
            squares = (self.values[one] - self.values[other]) ** 2
            if self.observed is not None:
                # On a topic that either lacks, they are as far apart as two people are on average.
                both = self.observed[one] & self.observed[other]
                squares = np.where(both, squares, 2 * variances)
                squares[~both.any(axis=1)] = np.nan
            distances[start : start + step] = squares.sum(axis=1)
        return distances

    def take(self, nodes: ArrayLike) -> Self:
        rows = np.asarray(nodes)
        return type(self)(
            self.names, self.values[rows], None if self.observed is None else self.observed[rows]
        )

    def keeping(self, known: Mask) -> Self:
        given = known[:, None] if self.observed is None else known[:, None] & self.observed
        return type(self)(self.names, np.where(given, self.values, np.nan))

    def stances(self, nodes: Nodes, problem: Problem) -> tuple[Stance, ...]:
        means, variances, counts = self._moments(nodes)
        overall, overall_variances, _ = self._overall
        gaps = np.abs(means - overall)
        agrees = variances <= np.maximum(problem.max_spread, overall_variances / 2)
        apart = gaps >= max(problem.min_extremism, SAME_POINT)
        columns = (means, overall, counts, agrees, apart)
        return tuple(
            Stance(self.names[topic], *(column[topic].item() for column in columns))
            for topic in np.argsort(-gaps, kind="stable")
            if counts[topic]
        )

    @cached_property
    def principal_direction(self) -> Floats:
        centred = self.values - self.centre
        direction: Floats = np.linalg.eigh(centred.T @ centred)[1][:, -1]
        return direction * np.sign(direction[np.abs(direction).argmax()])  # type: ignore[no-any-return]

    @cached_property
    def _overall(self) -> tuple[Floats, Floats, Nodes]:
        return self._moments(slice(None))

    def _moments(self, nodes: Nodes | slice) -> tuple[Floats, Floats, Nodes]:
        """The mean, the variance and the number of the observed values of each topic."""
        values = self.values[nodes]
        given = np.ones(values.shape, dtype=bool) if self.observed is None else self.observed[nodes]
        means = _column_means(values, given)
        return means, _column_means((values - means) ** 2, given), given.sum(axis=0)


class Categories(Space):
    """One of several unordered categories for each node, such as a party, a country or a hashtag.

    The categories are the corners of a regular simplex with edges of length 2, so two of them are −1 and
    +1. A node whose category is unknown lies at the simplex's centre.

    >>> parties = Categories(["left", "right"], [0, 0, 1, -1])
    >>> parties.principal_axis().tolist()
    [-1.0, -1.0, 1.0, 0.0]

    Args:
        names: The name of each category.
        codes: For each node the position of its category in ``names``, or −1 where it is unknown.

    Attributes:
        codes: The codes, as an int32 array.
    """

    kind = "categories"

    def __init__(self, names: Iterable[str], codes: ArrayLike) -> None:
        self.names = _checked_names(names, self.kind)
        given = np.asarray(codes)
        if given.ndim != 1 or (given.size and given.dtype.kind not in "iu"):
            raise InputError(f"categories need one whole number a node, not {given.dtype} of {given.shape}")
        stray = given[(given < -1) | (given >= len(self.names))]
        if len(stray):
            raise InputError(f"the code {stray[0]} is neither -1 nor one of {len(self.names)} categories")
        self.codes: Nodes = read_only(given, np.int32)

    def __reduce__(self) -> tuple[Any, ...]:
        return Categories, (self.names, self.codes)

    def __len__(self) -> int:
        return len(self.codes)

    @property
    def known(self) -> Mask:
        return self.codes >= 0

    def counts(self, nodes: Nodes | slice) -> Nodes:
        """Count a set's members by category.

        Args:
            nodes: Node numbers, or a slice of them.

        Returns:
            The number in each of ``names``.
        """
        return np.bincount(self.codes[nodes] + 1, minlength=len(self.names) + 1)[1:].astype(np.int32)

    def mean(self, nodes: Nodes | slice) -> Floats:
        if len(self.codes[nodes]) == 0:
            nodes = slice(None)
        # From the simplex's centre, to which the unknown add nothing.
        counts, used = self.counts(nodes), self._totals > 0
        offsets = counts - used * (counts.sum() / max(used.sum(), 1))
        return CORNER * offsets / len(self.codes[nodes])  # type: ignore[no-any-return]

    def project(self, nodes: Nodes | slice, direction: Floats) -> Floats:
        # Rounded, so that two categories lie at −1 and +1 exactly.
        return np.append(CORNER * direction, 0.0).round(14)[self.codes[nodes]]

    def squared_distances(self, first: Nodes, second: Nodes) -> Floats:
        one, other = self.codes[first], self.codes[second]
        return np.where((one < 0) | (other < 0), np.nan, 4.0 * (one != other))

    def take(self, nodes: ArrayLike) -> Self:
        return type(self)(self.names, self.codes[np.asarray(nodes)])

    def keeping(self, known: Mask) -> Self:
        return type(self)(self.names, np.where(known, self.codes, -1))

    def stances(self, nodes: Nodes, problem: Problem) -> tuple[Stance, ...]:
        counts = self.counts(nodes)
        observed = int(counts.sum())
        shares, overall = counts / max(observed, 1), self._totals / max(self._totals.sum(), 1)
        apart = 2 * np.abs(shares - overall) >= max(problem.min_extremism, SAME_POINT)
        return tuple(
            Stance(self.names[code], share, overall[code].item(), observed, share > 0.5, apart[code].item())
            for code in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
            for share in [shares[code].item()]
        )

    @cached_property
    def principal_direction(self) -> Floats:
        from scipy.optimize import brentq

        direction = np.zeros(len(self.names))
        used, first_seen = np.unique(self.codes[self.known], return_index=True)
        if len(used) < 2:
            return direction
        # The order of the names decides only which of two categories is +1.
        used = used[::-1] if len(used) == 2 else used[np.lexsort((first_seen, -self._totals[used]))]
        sizes = self._totals[used].astype(np.float64)
        if len(used) == 2 or sizes[0] == sizes[1]:
            direction[used[:2]] = 1, -1
        else:
            # The covariance is a diagonal less one outer product, so its largest eigenvalue is the root of
            # this sum between the two largest sizes. That spares a matrix over all pairs of categories.
            ends = np.nextafter(sizes[1], np.inf), np.nextafter(sizes[0], 0)
            root = brentq(lambda value: (sizes / (sizes - value)).sum(), *ends, xtol=1e-14, maxiter=500)
            direction[used] = sizes / (sizes - root)
        return direction / np.linalg.norm(direction)

    @cached_property
    def _totals(self) -> Nodes:
        return self.counts(slice(None))


def _checked_names(names: Iterable[str], kind: str) -> tuple[str, ...]:
    listed = tuple(map(str, names))
    if not listed:
        raise InputError(f"{kind} need at least one name")
    if len(set(listed)) < len(listed):
        raise InputError(f"two {kind} have the name {Counter(listed).most_common(1)[0][0]!r}")
    return listed


def _column_means(values: Floats, given: Mask) -> Floats:
    return values.sum(axis=0, where=given) / np.maximum(given.sum(axis=0), 1)  # type: ignore[no-any-return]

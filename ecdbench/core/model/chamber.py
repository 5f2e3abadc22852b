"""One set of nodes, as the referee measured it."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from ecdbench.core.model.arrays import Floats, Nodes
from ecdbench.core.model.graph import Graph
from ecdbench.core.model.measurements import Measurements


@dataclass(frozen=True)
class Miss:
    """A condition that a set fails: a field of the problem, or ``internal_edges``."""

    condition: str
    value: float
    threshold: float

    def __str__(self) -> str:
        if self.condition == "connected":
            return f"it falls into {self.value:.0f} pieces"
        if self.condition == "internal_edges":
            return "it has no internal edge"
        bound, quantity = self.condition.split("_")
        side = "above" if bound == "max" else "below"
        return f"its {quantity}, {self.value:.6g}, is {side} {self.condition} = {self.threshold:g}"


@dataclass(frozen=True, eq=False, kw_only=True)
class Chamber(Measurements):
    """A judged set. It is a chamber in the problem's sense when it is ``valid``.

    Attributes:
        misses: The conditions of the problem that it fails.
        nodes: Its node numbers, in rising order. ``members`` gives the same nodes by the user's ids.
        graph: The graph that holds it.
        growth: The order in which an expander added nodes, where the set came from one.
        probabilities: For each of ``nodes`` the probability that it belongs to the set's group, where the
            method gave one.
    """

    misses: tuple[Miss, ...]
    nodes: Nodes = field(repr=False)
    graph: Graph = field(repr=False)
    growth: Nodes | None = field(default=None, repr=False)
    probabilities: Floats | None = field(default=None, repr=False)

    @property
    def valid(self) -> bool:
        """Whether it meets every condition of the problem."""
        return not self.misses

    @property
    def members(self) -> list[Hashable]:
        """Its nodes by the user's ids."""
        ids = self.graph.ids
        return [ids[node] for node in self.nodes.tolist()]


@dataclass(frozen=True, eq=False, kw_only=True)
class LikeMindedGroup(Chamber):
    """A set that keeps to itself and is like-minded, both beyond chance. It has a chamber's attributes.

    Its ``misses`` are the thresholds that it fails as a whole.

    Attributes:
        chamber: The position in ``Detection.chambers`` of its core, the largest part that was found to meet
            the thresholds and to be beyond chance. It is None where no such part holds half of the group.
        gradual: Whether opinions shade off across its border, so that homophily alone could explain it.
    """

    chamber: int | None
    gradual: bool

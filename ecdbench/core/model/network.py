"""A graph with opinions, and what a source provides to make one."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ecdbench.core.errors import InputError
from ecdbench.core.model.arrays import Floats, Mask, Nodes, read_only
from ecdbench.core.model.by_id import ById
from ecdbench.core.model.graph import Graph
from ecdbench.core.model.propagation import propagated
from ecdbench.core.model.spaces import Space

# What a network may hold beyond plain edges and one opinion for each node.
FEATURES = ("weights", "topics", "categories")


@dataclass(frozen=True, eq=False, init=False)
class Network:
    """A graph and one opinion in [−1, 1] for each node.

    Attributes:
        graph: The nodes and edges.
        opinions: One for each node. With a ``space``, they are its first principal axis.
        mean_opinion: The mean of all ``opinions``, those of isolated nodes too.
        observed: Marks the opinions that were given and not filled in. It is None when all were.
        labels: Names to show, one for each node, where the ids are not those.
        space: Several opinions or a category for each node, or None. ``from_space`` sets it.
    """

    graph: Graph
    opinions: Floats
    mean_opinion: float = field(init=False)
    observed: Mask | None
    labels: Sequence[str] | None
    space: Space | None

    def __init__(
        self,
        graph: Graph,
        opinions: ArrayLike,
        observed: ArrayLike | None = None,
        labels: Sequence[str] | None = None,
        *,
        space: Space | None = None,
    ) -> None:
        by_id = ById(graph)
        graph, values = by_id.graph, read_only(by_id.values("opinions", opinions), np.float64)
        observed, labels = by_id.values("observed", observed), by_id.values("labels", labels)
        if graph.node_count == 0:
            raise InputError("the graph has no nodes")
        _check_space(space, graph)
        if values.shape != (graph.node_count,):
            raise InputError(
                f"{graph.node_count:,} nodes need one opinion each, not an array of {values.shape}"
            )
        stray = np.flatnonzero(~(np.abs(values) <= 1))
        if len(stray):
            raise InputError(
                f"opinions must lie in [-1, 1], but node {graph.ids[stray[0]]!r} has {values[stray[0]]}"
            )
        known = None if observed is None else read_only(observed, bool)
        if known is not None and known.shape != values.shape:
            raise InputError(f"observed needs a truth value for each node, not an array of {known.shape}")
        object.__setattr__(self, "observed", None if known is None or known.all() else known)
        if labels is not None and len(labels) != graph.node_count:
            raise InputError(f"there are {len(labels):,} labels for {graph.node_count:,} nodes")
        object.__setattr__(self, "labels", labels)
        object.__setattr__(self, "graph", graph)
        object.__setattr__(self, "opinions", values)
        object.__setattr__(self, "mean_opinion", float(values.mean()))
        object.__setattr__(self, "space", space)

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Network, **_shared_fields(self)), ()

    def __repr__(self) -> str:
        opinions = f"mean_opinion={self.mean_opinion:.3f}" if self.space is None else repr(self.space)
        return f"Network({self.graph!r}, {opinions})"

    @classmethod
    def from_space(cls, graph: Graph, space: Space, labels: Sequence[str] | None = None) -> "Network":
        """Build a network with several opinions or a category for each node.

        Args:
            graph: The nodes and edges.
            space: ``Topics`` or ``Categories``, in the order of the nodes.
            labels: Names to show, one for each node.

        Returns:
            The network. A node counts as observed if any of its opinions is.
        """
        return Dataset(graph, labels=labels, space=space).network()

    @property
    def features(self) -> tuple[str, ...]:
        """Which of ``"weights"``, ``"topics"`` and ``"categories"`` this network has."""
        weights = ("weights",) if self.graph.weighted else ()
        return weights if self.space is None else (*weights, self.space.kind)

    def with_graph(self, graph: Graph) -> "Network":
        """The same nodes and opinions on other edges.

        Args:
            graph: A graph over the same nodes.

        Returns:
            The new network.
        """
        return replace(self, graph=graph)

    def with_opinions(self, opinions: ArrayLike | Space, observed: ArrayLike | None = None) -> "Network":
        """The same graph with other opinions.

        Args:
            opinions: A number for each node, ``Topics`` or ``Categories``.
            observed: Marks the numbers that were given and not filled in.

        Returns:
            The new network.
        """
        if isinstance(opinions, Space):
            return replace(self, opinions=opinions.principal_axis(), observed=opinions.known, space=opinions)
        return replace(self, opinions=opinions, observed=observed, space=None)  # type: ignore[arg-type]

    def with_observed(self, observed: ArrayLike) -> "Network":
        """Hide the opinions of some nodes.

        Args:
            observed: Marks the nodes that keep theirs.

        Returns:
            A network in which the others are filled in from their neighbours. With a ``space``, they are
            missing values in it.
        """
        kept = np.asarray(observed, dtype=bool) & (True if self.observed is None else self.observed)
        if self.space is not None:
            return self.with_opinions(self.space.keeping(kept))
        filled = propagated(self.graph, np.where(kept, self.opinions, np.nan))
        return self.with_opinions(np.nan_to_num(filled), kept)

    def subnetwork(self, nodes: ArrayLike) -> "Network":
        """The network among some of the nodes.

        Args:
            nodes: Distinct node numbers.

        Returns:
            A network in which node i is ``nodes[i]``.
        """
        return Dataset.from_network(self).subset(nodes).network()

    def without(self, features: Collection[str]) -> "Network":
        """This network less some of its ``features``.

        Args:
            features: Any of ``"weights"``, ``"topics"`` and ``"categories"``.

        Returns:
            The simpler network, or this one if it has none of them.
        """
        if not any(feature in features for feature in self.features):
            return self
        graph = self.graph.unweighted() if "weights" in features else self.graph
        dropped = self.space is not None and self.space.kind in features
        return replace(self, graph=graph, space=None if dropped else self.space)

    def plain(self) -> "Network":
        """This network without weights and without its space."""
        return self.without(FEATURES)


@dataclass(frozen=True, eq=False)
class Dataset:
    """What a source gives: a graph and whatever else it knows. ``dataclasses.replace`` copies one.

    It takes a networkx or igraph graph too. Values for the nodes may be a mapping or a Series by id, or the
    name of a node attribute. Sets of nodes may be sets of ids, or a mapping from each id to a label. Beside a
    ``Graph``, arrays go by node number. All are kept by node number.

    >>> import networkx
    >>> dataset = Dataset(networkx.path_graph([2, 0, 1]), {0: -1, 1: -1, 2: 1}, truth=[{0, 1}])
    >>> dataset.opinions.tolist(), dataset.truth[0].tolist()
    ([1.0, -1.0, -1.0], [1, 2])

    Attributes:
        graph: The nodes and edges.
        opinions: The source's own, if it has any. They default to the first principal axis of ``space``.
        truth: The chambers known to be there. Without any the truth is unknown, unless ``no_chambers``.
        block_count: The number of blocks in a block model, by which opinion generators set their defaults.
        observed: Marks the opinions that were not filled in.
        no_chambers: True when it is known that there is no chamber.
        unscored: Groups that it is neither right nor wrong to report.
        groups: Known communities, such as countries, whatever their opinions.
        labels: Names to show, one for each node, where the ids are not those.
        space: Several opinions or a category for each node, or None.
        like_minded: True groups that hold no chamber, such as moderate ones. An answer's groups are scored
            against these and ``truth``.
        smooth: True when neighbours agree although there are no groups. Then there is no chamber, and a set
            that is marked gradual is no false alarm.
        appearances: For a series of networks, a row for each node: its period, counted from 0, and the number
            of its person. Edges join nodes of one period, and a true set is a whole timeline.
    """

    graph: Graph
    opinions: Floats | None = None
    truth: tuple[Nodes, ...] = ()
    block_count: int | None = None
    observed: Mask | None = None
    no_chambers: bool = False
    unscored: tuple[Nodes, ...] = ()
    groups: tuple[Nodes, ...] = ()
    labels: Sequence[str] | None = None
    space: Space | None = field(default=None, kw_only=True)
    like_minded: tuple[Nodes, ...] = field(default=(), kw_only=True)
    smooth: bool = field(default=False, kw_only=True)
    appearances: Nodes | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        by_id = ById(self.graph)
        values = {
            name: by_id.values(name, getattr(self, name)) for name in ("opinions", "observed", "labels")
        }
        sets = by_id.sets({name: getattr(self, name) for name in _NODE_SETS})
        vars(self).update(values, **sets, graph=by_id.graph, no_chambers=self.no_chambers or self.smooth)
        _check_space(self.space, self.graph)
        if self.space is not None and self.opinions is None and len(self.space):
            object.__setattr__(self, "opinions", self.space.principal_axis())
            object.__setattr__(self, "observed", None if self.space.known.all() else self.space.known)
        if self.opinions is not None:
            object.__setattr__(self, "opinions", read_only(self.opinions, np.float64))
        if self.observed is not None:
            object.__setattr__(self, "observed", read_only(self.observed, bool))
        if self.appearances is not None:
            object.__setattr__(self, "appearances", rows := read_only(self.appearances, np.int32))
            if rows.shape != (self.graph.node_count, 2):
                raise InputError(f"appearances need a period and a person for each node, not {rows.shape}")
        if self.no_chambers and self.truth:
            raise InputError("a dataset cannot have both true chambers and no_chambers")

    @classmethod
    def from_network(cls, network: Network, **known: Any) -> "Dataset":
        """Build a dataset with all that a network holds.

        Args:
            network: The graph and the opinions.
            **known: Further fields, such as ``truth``.

        Returns:
            The dataset.
        """
        return cls(**_shared_fields(network) | known)

    def network(self) -> Network:
        """The graph with this dataset's own opinions."""
        if self.opinions is None:
            raise InputError(
                "the dataset has no opinions" if self.graph.node_count else "the graph has no nodes"
            )
        return Network(**_shared_fields(self))

    def subset(self, nodes: ArrayLike) -> "Dataset":
        """The dataset among some of the nodes.

        Args:
            nodes: Distinct node numbers.

        Returns:
            A dataset in which node i is ``nodes[i]``.
        """
        kept = np.asarray(nodes, dtype=np.int32)
        position = np.full(self.graph.node_count, -1, dtype=np.int32)
        position[kept] = np.arange(len(kept))
        changes: dict[str, Any] = {"graph": self.graph.subgraph(kept)}
        for name in _NODE_SETS:
            renumbered = (position[members] for members in getattr(self, name))
            changes[name] = tuple(members[members >= 0] for members in renumbered if (members >= 0).any())
        for name in ("opinions", "observed", "space"):
            if getattr(self, name) is not None:
                changes[name] = getattr(self, name).take(kept)
        if self.appearances is not None:
            changes["appearances"] = self.appearances[kept]
        if self.labels is not None:
            changes["labels"] = [self.labels[node] for node in kept.tolist()]
        return replace(self, **changes)


_NODE_SETS = ("truth", "unscored", "groups", "like_minded")


def _shared_fields(holder: Network | Dataset) -> dict[str, Any]:
    """All that a network is made from. A dataset has each of these fields too."""
    return {each.name: getattr(holder, each.name) for each in fields(Network) if each.init}


def _check_space(space: Space | None, graph: Graph) -> None:
    if space is not None and not isinstance(space, Space):
        raise InputError(f"space must be ecdbench.Topics or ecdbench.Categories, not {space!r:.60}")
    if space is not None and len(space) != graph.node_count:
        raise InputError(
            f"the {space.kind} are of {len(space):,} nodes, but the graph has {graph.node_count:,}"
        )
